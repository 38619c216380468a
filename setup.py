"""Builds the sampler's Cython core. Everything else is in pyproject.toml.

The kernels are written in the vector extensions of GCC and Clang. On Windows, whose own compiler
lacks those, pip fetches Zig's Clang for the build. These variables change that:

PYLPCM_ZIG=1        use Zig's compiler on any platform
PYLPCM_TARGET       with it, build for one of the `PLATFORMS`
PYLPCM_PYTHON       the folder of a Python for that platform, for its headers
PYLPCM_STABLE_ABI=1 build one wheel for Python 3.11 and later, as is always done with Zig
PYLPCM_FLAGS        more flags for the compiler, which unlike CFLAGS override the ones here
"""

import os
import shlex
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext
from setuptools.modified import newer_group

CORE = Path("pylpcm/sampler/_core")
SIMD = CORE / "simd"
# The headers that modules beside the kernels include.
INTERFACES = "kernel.h", "listed.h", "mesh.h", "allocation.h", "vector.h", "workers.h"
# Each wheel's platform tag, and Zig's name for the oldest system that the tag allows.
PLATFORMS = {
    "manylinux_2_17_x86_64": "x86_64-linux-gnu.2.17",
    "manylinux_2_17_aarch64": "aarch64-linux-gnu.2.17",
    "win_amd64": "x86_64-windows-gnu",
    "macosx_11_0_arm64": "aarch64-macos.11.0",
    "macosx_11_0_x86_64": "x86_64-macos.11.0",
}
TARGET = os.environ.get("PYLPCM_TARGET") or {"win-amd64": "win_amd64"}.get(sysconfig.get_platform())
USES_ZIG = bool(TARGET or os.environ.get("PYLPCM_ZIG") or sys.platform == "win32")
IS_WINDOWS = TARGET == "win_amd64" if TARGET else sys.platform == "win32"
IS_MAC = TARGET.startswith("macosx") if TARGET else sys.platform == "darwin"
IS_STABLE = USES_ZIG or bool(os.environ.get("PYLPCM_STABLE_ABI"))
STABLE_MACROS = [("Py_LIMITED_API", "0x030B0000"), ("CYTHON_LIMITED_API", "1")]
# No -march and no -ffast-math: the kernels choose their instructions when they run.
FLAGS = ["-g0", "-fno-math-errno", "-ffp-contract=fast", "-fno-wrapv"]
FLAGS += ["-fno-plt"] * (not IS_WINDOWS and not IS_MAC)
FLAGS += shlex.split(os.environ.get("PYLPCM_FLAGS", ""))
# Elsewhere most loops are over two coordinates, and vectorising them makes them slower.
VECTORISED = {
    "kernels",
    "rows",
    "bernoulli",
    "general",
    "listed",
    "composite",
    "approximate",
    "matches",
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
PROBE = """#include <Python.h>
typedef float Floats __attribute__((vector_size(16)));
typedef int Ints __attribute__((vector_size(16)));
Floats probe(Ints x) { return __builtin_convertvector(x, Floats) * 2.0f; }
"""


def check_compiler() -> None:
    """Stop at once, with the cure, if the kernels could not be compiled."""
    compiler = os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc"
    headers = [f"-I{sysconfig.get_path(name)}" for name in ("include", "platinclude")]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "probe.c").write_text(PROBE)
        try:
            command = [*shlex.split(compiler), *headers, "-c", "probe.c"]
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        except OSError:
            done = None
    if done and not done.returncode:
        return
    tools = "xcode-select --install" if IS_MAC else "sudo apt-get install gcc python3-dev"
    if done and "Python.h" in done.stderr:
        fault = "this Python has no C headers"
        cure = "Or install those (on Debian: sudo apt-get install python3-dev)."
    else:
        fault = f"{compiler} cannot compile it" if done else f"there is no C compiler {compiler}"
        cure = (
            "Or set PYLPCM_ZIG=1, and pip fetches a compiler for this build alone. Or install GCC "
            f"9 or later or Clang ({tools}), and name it in CC."
        )
    sys.exit(f"pylpcm cannot be built from source: {fault}. Install one of its wheels. {cure}")


def extension(source: Path) -> Extension:
    module = Extension(
        ".".join(source.with_suffix("").parts),
        [source.as_posix()],
        include_dirs=[str(SIMD)],
        define_macros=[*STABLE_MACROS] if IS_STABLE else [],
        libraries=["python3" if IS_WINDOWS else "m"],
        extra_compile_args=["-O3" if source.stem in VECTORISED else "-O2", *FLAGS],
        depends=[(SIMD / name).as_posix() for name in INTERFACES],
        py_limited_api=IS_STABLE,
    )
    if source.stem == "kernels":
        module.sources += sorted(path.as_posix() for path in SIMD.glob("*.c"))
        module.depends = sorted(path.as_posix() for path in SIMD.glob("*.h"))
    return module


class BuildCore(build_ext):
    """Translates the Cython only when it is to be compiled, and can compile it with Zig."""

    def run(self) -> None:
        from Cython.Build import cythonize

        made = cythonize(self.extensions, build_dir="build/cython", compiler_directives=DIRECTIVES)
        sources = {module.name: module.sources for module in made}
        for module in self.extensions:
            module.sources = sources[module.name]
        super().run()

    def get_ext_filename(self, fullname: str) -> str:
        if not USES_ZIG:
            return super().get_ext_filename(fullname)
        return os.path.join(*fullname.split(".")) + (".pyd" if IS_WINDOWS else ".abi3.so")

    def build_extension(self, module: Extension) -> None:
        path = Path(self.get_ext_fullpath(module.name))
        if not USES_ZIG:
            super().build_extension(module)
        elif self.force or newer_group([*module.sources, *module.depends], path):
            # The linker leaves files beside its result, which must not enter the wheel.
            with tempfile.TemporaryDirectory() as folder:
                made = Path(folder, path.name)
                subprocess.run([*zig_command(module), "-o", made], check=True)
                self.mkpath(str(path.parent))
                self.copy_file(str(made), str(path))


def zig_command(module: Extension) -> list[str]:
    command = [sys.executable, "-m", "ziglang", "cc", "-shared", "-s", "-w", "-DNDEBUG"]
    command += ["-mcpu=baseline", *(["-target", PLATFORMS[TARGET]] if TARGET else [])]
    headers = [sysconfig.get_path("include"), os.path.dirname(sysconfig.get_path("include"))]
    if home := os.environ.get("PYLPCM_PYTHON"):
        headers = [str(next(Path(home).glob("include/**/Python.h")).parent)]
    command += [f"-I{folder}" for folder in (*module.include_dirs, headers[0])]
    command += [f"-idirafter{folder}" for folder in headers[1:]]  # where Debian has pyconfig.h
    command += [f"-D{name}={value}" for name, value in module.define_macros]
    if IS_WINDOWS:  # older Pythons' headers define this only for Microsoft's compiler
        command += ["-DMS_WIN64", f"-L{Path(home or sys.base_prefix, 'libs')}"]
    command += ["-Wl,-undefined,dynamic_lookup"] * IS_MAC
    libraries = [f"-l{name}" for name in module.libraries]
    return [*command, *module.extra_compile_args, *module.sources, *libraries]


if not USES_ZIG and "sdist" not in sys.argv:
    check_compiler()
options = {"build_ext": {"parallel": os.cpu_count()}, "bdist_wheel": {}}
if IS_STABLE:
    options["bdist_wheel"]["py_limited_api"] = "cp311"
    options["build"] = {"build_base": f"build/{TARGET or 'stable'}"}
if TARGET:
    options["bdist_wheel"]["plat_name"] = TARGET
setup(
    ext_modules=[extension(source) for source in sorted(CORE.rglob("*.pyx"))],
    cmdclass={"build_ext": BuildCore},
    setup_requires=["ziglang>=0.14"] * USES_ZIG,
    options=options,
)
