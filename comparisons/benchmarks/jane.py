"""JANE's search over 2 to 8 clusters on a planted network, without the start of R."""

import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from scipy import io

from comparisons.benchmarks.planted import adjusted_rand, planted, tie_matrix


def run_jane(n: int, case_control: bool, seed: int) -> dict[str, Any]:
    network = planted(n)
    with tempfile.TemporaryDirectory() as folder:
        matrix = Path(folder, "ties.mtx")
        io.mmwrite(matrix, tie_matrix(network))
        arguments = [Path(__file__).with_suffix(".R"), matrix, case_control, seed]
        done = subprocess.run(["Rscript", *map(str, arguments)], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"JANE did not run:\n{done.stderr}")
    seconds, *clusters = np.array(done.stdout.rpartition("result")[2].split(), float)
    rand = adjusted_rand(clusters, network.vertices["cluster"])
    return {"cpu": seconds, "G": len(set(clusters) - {0}), "rand": rand}
