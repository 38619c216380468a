"""python -m release.wheels [PLATFORM ...]: build wheels into dist/, with Zig's cross-compiler."""

import shutil
import sys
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
    print(f"Built {wheel.relative_to(ROOT)}", flush=True)
    return wheel


if __name__ == "__main__":
    for name in sys.argv[1:] or ("linux", "arm", "windows"):
        if name not in PLATFORMS:
            sys.exit(f"There is no platform {name!r}. Choose from {', '.join(PLATFORMS)}.")
        build(PLATFORMS[name])
