"""The triad census (Davis and Leinhardt 1972), from sparse products and degrees."""

import math
from typing import Any

import numpy as np
from scipy import sparse

from pylpcm.posterior.paths import two_paths

DIRECTED_TYPES = (
    *("003", "012", "102", "021D", "021U", "021C", "111D", "111U"),
    *("030T", "030C", "201", "120D", "120U", "120C", "210", "300"),
)
# The directed type that stands for 0, 1, 2 and 3 undirected ties.
UNDIRECTED_TYPES = ("003", "102", "201", "300")


def triad_census(ties: sparse.csr_array) -> dict[str, int]:
    """Count the triads of each type, in a matrix of 0 and 1 with an empty diagonal.

    A type's first two digits count its mutual and its one-way pairs.
    """
    n, mutual = ties.shape[0], ties.multiply(ties.T)
    one_way = ties - mutual

    def closed(first: Any, second: Any, *closing: Any) -> list[int]:
        """Count, for each closing matrix, the `first` then `second` paths that it closes."""
        totals = np.zeros(len(closing), np.int64)
        if first.nnz and any(pairs.nnz for pairs in closing):
            for paths, *rows in two_paths(first, second, *closing):
                totals += [int(pairs.multiply(paths).sum()) for pairs in rows]
        return totals.tolist()

    # Along rising numbers a triangle is met once, and most open paths not at all.
    rising = sparse.triu(mutual, format="csr")
    t = {
        "300": closed(rising, rising, rising)[0],
        "210": closed(mutual, mutual, one_way)[0],
        "120D": closed(one_way.T, one_way, mutual)[0] // 2,
        "120U": closed(one_way, one_way.T, mutual)[0] // 2,
    }
    t["120C"], t["030T"], cycles = closed(one_way, one_way, mutual, one_way, one_way.T)
    t["030C"] = cycles // 3
    # Two pairs that meet at an actor are an open triad, unless they are part of a closed one.
    m, out, into = (
        np.asarray(x, np.int64) for x in (mutual.sum(1), one_way.sum(1), one_way.sum(0))
    )
    t["201"] = int(m @ (m - 1)) // 2 - 3 * t["300"] - t["210"]
    t["021D"] = int(out @ (out - 1)) // 2 - t["030T"] - t["120D"]
    t["021U"] = int(into @ (into - 1)) // 2 - t["030T"] - t["120U"]
    t["021C"] = int(out @ into) - t["030T"] - 3 * t["030C"] - t["120C"]
    t["111D"] = int(m @ into) - 2 * t["120D"] - t["120C"] - t["210"]
    t["111U"] = int(m @ out) - 2 * t["120U"] - t["120C"] - t["210"]
    # Each pair is in n - 2 triads.
    mutuals, one_ways = (sum(int(kind[digit]) * t[kind] for kind in t) for digit in (0, 1))
    t["102"] = int(m.sum()) // 2 * (n - 2) - mutuals
    t["012"] = int(out.sum()) * (n - 2) - one_ways
    t["003"] = math.comb(n, 3) - sum(t.values())
    return {kind: t[kind] for kind in DIRECTED_TYPES}
