"""python -m release.wheels [PLATFORM ...]: build wheels into dist/, with Zig's cross-compiler."""

import re
import shutil
import sys
import tempfile
from pathlib import Path

from release.platforms import PLATFORMS, ROOT, Platform, python_for, run


def build(platform: Platform) -> Path:
    # The compiled modules are kept for the next build, but a deleted source must not be.
    for stale in ROOT.glob(f"build/{platform.tag}/lib*/**/*.py"):
        stale.unlink()
    shutil.rmtree(ROOT / "pylpcm.egg-info", ignore_errors=True)
    target = {"PYLPCM_TARGET": platform.tag, "PYLPCM_PYTHON": str(python_for(platform))}
    run(sys.executable, "-m", "build", "--wheel", "--no-isolation", "--quiet", ROOT, env=target)
    wheel = max(ROOT.glob(f"dist/*-{platform.tag}.whl"), key=lambda path: path.stat().st_mtime)
    if platform == PLATFORMS["arm"]:
        check_neon()
    print(f"Built {wheel.relative_to(ROOT)}", flush=True)
    return wheel


def check_neon() -> None:
    """Fail unless the ARM kernels' arithmetic is mostly on whole vectors of four."""
    source, flags = ROOT / "pylpcm/sampler/_core/simd/portable.c", ["-O3", "-fno-math-errno", "-S"]
    with tempfile.TemporaryDirectory() as folder:
        listing, target = Path(folder, "portable.s"), ["-target", "aarch64-linux-gnu"]
        run(sys.executable, "-m", "ziglang", "cc", *target, *flags, "-g0", source, "-o", listing)
        found = re.findall(
            r"\tf(?:sqrt|div|mul|ml[as]|madd|msub|add|sub)\t([vs])", listing.read_text()
        )
    print(
        f"NEON has {found.count('v'):,} of the ARM kernels' {len(found):,} arithmetic instructions."
    )
    if found.count("v") <= 3 * found.count("s"):
        sys.exit("The ARM kernels are no longer vectorised.")


if __name__ == "__main__":
    for name in sys.argv[1:] or ("linux", "arm", "windows"):
        if name not in PLATFORMS:
            sys.exit(f"There is no platform {name!r}. Choose from {', '.join(PLATFORMS)}.")
        build(PLATFORMS[name])
