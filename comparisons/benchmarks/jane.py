"""JANE's search over 2 to 8 clusters on a planted network, without the start of R."""

import resource
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from scipy import io

from comparisons.benchmarks.planted import planted, tie_matrix
from pylpcm.studies.matching import adjusted_rand_index

MOST_SECONDS = 7200


def run_jane(n: int, case_control: bool, seed: int) -> dict[str, Any]:
    """A search that is stopped unfinished has its CPU time so far, and no clusters."""
    network, began = planted(n), _seconds_of_children()
    with tempfile.TemporaryDirectory() as folder:
        matrix = Path(folder, "ties.mtx")
        io.mmwrite(matrix, tie_matrix(network))
        arguments = [Path(__file__).with_suffix(".R"), matrix, case_control, seed]
        command = ["Rscript", *map(str, arguments)]
        try:
            done = subprocess.run(command, capture_output=True, text=True, timeout=MOST_SECONDS)
        except subprocess.TimeoutExpired:
            return {"cpu": _seconds_of_children() - began, "finished": False}
    if done.returncode:
        raise SystemExit(f"JANE did not run:\n{done.stderr}")
    seconds, *clusters = np.array(done.stdout.rpartition("result")[2].split(), float)
    rand = adjusted_rand_index(clusters, network.vertices["cluster"])
    return {"cpu": seconds, "finished": True, "G": len(set(clusters) - {0}), "rand": rand}


def _seconds_of_children() -> float:
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
