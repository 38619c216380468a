"""Fits graph-tool's block model. It runs in the system's Python, which has graph-tool.

Arguments: a folder with `ties.csv` and `asked.csv`, the number of actors, whether the network is
directed, and the seed. It writes `result.json` there.
"""

import json
import sys
import time
from pathlib import Path

import graph_tool.all as gt
import numpy as np

SWEEPS, SWEEPS_BETWEEN_PREDICTIONS = 300, 30


def main() -> None:
    folder, n, directed, seed = Path(sys.argv[1]), int(sys.argv[2]), sys.argv[3], int(sys.argv[4])
    ties, asked = (
        [tuple(map(int, line.split(","))) for line in (folder / name).read_text().split()]
        for name in ("ties.csv", "asked.csv")
    )
    gt.seed_rng(seed)
    np.random.seed(seed)  # noqa: NPY002, because graph-tool draws from NumPy's global generator
    graph = gt.Graph(directed=directed == "True")
    graph.add_vertex(n)
    graph.add_edge_list(ties)

    began, partitions = time.process_time(), []
    state = gt.minimize_blockmodel_dl(graph)
    for sweep in range(1, SWEEPS + 1):
        state.multiflip_mcmc_sweep(niter=1)
        if sweep % SWEEPS_BETWEEN_PREDICTIONS == 0:
            partitions.append(state.get_blocks().a.copy())
    seconds = time.process_time() - began

    # Each is the log of how much likelier the network is with that tie than without.
    states = (gt.BlockState(graph, b=graph.new_vp("int", vals=blocks)) for blocks in partitions)
    odds = [[each.get_edges_prob([dyad]) for dyad in asked] for each in states]
    result = {
        "seconds": seconds,
        "clusters": partitions[-1].tolist(),
        "log_odds": np.logaddexp.reduce(odds).tolist(),
    }
    (folder / "result.json").write_text(json.dumps(result))


if __name__ == "__main__":
    main()
