"""Runs these benchmarks on the pylpcm of another built checkout."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

# The other checkout's benchmarks may differ, so ours take their place.
SCRIPT = """
import json, pathlib, runpy, sys
import comparisons.benchmarks
comparisons.benchmarks.__path__[:] = [str(pathlib.Path(sys.argv[1]).parent)]
print(json.dumps(runpy.run_path(sys.argv[1])["fit_case"](**json.loads(sys.argv[2]))))
"""


def run_in(checkout: Path | str, file: str, **arguments: Any) -> dict[str, Any]:
    """Call the file's `fit_case` in a new process that imports the checkout's pylpcm."""
    command = [sys.executable, "-c", SCRIPT, file, json.dumps(arguments)]
    environment = os.environ | {"PYTHONPATH": str(checkout)}
    return json.loads(subprocess.check_output(command, cwd=checkout, env=environment))
