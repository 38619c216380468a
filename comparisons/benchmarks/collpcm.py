"""Times collpcm's sampler alone, without its pilot run and its post-processing."""

import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import pylpcm


def run_collpcm(
    network: pylpcm.Network, runs: Sequence[tuple[int, int, int]]
) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """For each (seed, burn-in, draws), the CPU seconds and P(G = 1..10)."""
    with tempfile.TemporaryDirectory() as folder:
        matrix = Path(folder, "ties.txt")
        np.savetxt(matrix, network.to_numpy(), fmt="%d")
        arguments = [matrix, network.directed]
        arguments += [",".join(map(str, run)) for run in runs]
        script = Path(__file__).with_suffix(".R")
        done = subprocess.run(
            ["Rscript", *map(str, [script, *arguments])], capture_output=True, text=True
        )
    if done.returncode:
        raise SystemExit(f"collpcm did not run:\n{done.stderr}")
    lines = (line.split() for line in done.stdout.splitlines())
    results = np.array([words[1:] for words in lines if words[:1] == ["result"]], float)
    return results[:, 0], results[:, 1:]
