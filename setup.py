"""Builds the sampler's Cython core. Everything else is in pyproject.toml."""

import os
from pathlib import Path

import numpy as np
from Cython.Build import cythonize
from setuptools import Extension, setup

CORE = Path("pylpcm/sampler/_core")
SIMD = CORE / "simd"
# No -march and no -ffast-math: the kernels choose their instructions when they run.
FLAGS = ["-g0", "-fno-math-errno", "-ffp-contract=fast", "-fno-wrapv", "-fno-plt"]
# Elsewhere most loops are over two coordinates, and vectorising them makes them slower.
VECTORISED = {
    "kernels",
    "rows",
    "bernoulli",
    "general",
    "listed",
    "composite",
    "approximate",
    "sharded",
    "effect_transform",
    "system",
    "leapfrog",
    "three_stage",
    "crossing",
    "mode_jump",
    "flattened",
    "blended",
    "mirror",
}
DIRECTIVES = {
    "language_level": 3,
    "auto_pickle": False,
    "boundscheck": False,
    "cdivision": True,
    "wraparound": False,
}


def extension(source: Path) -> Extension:
    module = Extension(
        ".".join(source.with_suffix("").parts),
        [str(source)],
        include_dirs=[np.get_include(), str(SIMD)],
        libraries=["m"],
        extra_compile_args=["-O3" if source.stem in VECTORISED else "-O2", *FLAGS],
        depends=[str(SIMD / name) for name in ("kernel.h", "listed.h", "mesh.h")],
    )
    if source.stem == "kernels":
        module.sources += sorted(map(str, SIMD.glob("*.c")))
        module.depends = sorted(map(str, SIMD.glob("*.h")))
    if source.stem == "rng":
        module.extra_objects = [str(Path(np.__file__).parent / "random/lib/libnpyrandom.a")]
    return module


setup(
    ext_modules=cythonize(
        [extension(source) for source in sorted(CORE.rglob("*.pyx"))],
        build_dir="build/cython",
        compiler_directives=DIRECTIVES,
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
