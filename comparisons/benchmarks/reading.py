"""CPU time and memory to read each format, at two sizes."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

TIES, CSV_ROUNDS = (10**5, 10**6), 7
# A new process on Linux, with the libraries loaded before the clock starts.
READ = """
import json, re, sys, time, networkx, pandas, scipy.io, pylpcm
peak = lambda: int(re.search("VmHWM:(.*)kB", open("/proc/self/status").read())[1]) / 1024
megabytes, start = peak(), time.process_time()
ties = len(pylpcm.read_network(sys.argv[1]).ties)
seconds, megabytes, start = time.process_time() - start, peak() - megabytes, time.process_time()
pandas.read_csv(sys.argv[1], dtype=str) if sys.argv[2] == "csv" else None
print(json.dumps([ties, seconds, megabytes, seconds / (time.process_time() - start)]))
"""
# What stands above the ties, each actor's line, each tie's line, and what stands below.
LAYOUTS: dict[str, tuple[str, str, str, str]] = {
    "csv": ("from,to\n", "", "a{},a{}\n", ""),
    "pajek": ("*Vertices {n}\n*Edges\n", "", "{} {}\n", ""),
    "dl": ("dl n={n} format=edgelist1\ndata:\n", "", "{} {}\n", ""),
    "mtx": ("%%MatrixMarket matrix coordinate pattern symmetric\n{n} {n} {m}\n", "", "{} {}\n", ""),
    "gml": ("graph [\n", "node [ id {} ]\n", "edge [ source {} target {} ]\n", "]"),
    "graphml": (
        "<graphml><graph>",
        '<node id="{}"/>',
        '<edge source="{}" target="{}"/>',
        "</graph></graphml>",
    ),
}


def contents(layout: tuple[str, str, str, str], m: int) -> str:
    """A mean degree of 20."""
    (top, actor, tie, bottom), n, rng = layout, m // 10, np.random.default_rng(1)
    pairs = np.unique(np.sort(rng.integers(1, n + 1, (2 * m, 2)), axis=1)[:, ::-1], axis=0)
    pairs = rng.permutation(pairs[pairs[:, 0] > pairs[:, 1]])[:m].tolist()
    lines = [*map(actor.format, range(1, n + 1)), *(tie.format(*pair) for pair in pairs)]
    return top.format(n=n, m=m) + "".join(lines) + bottom


def run(jobs: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "network"
        for name, layout in LAYOUTS.items():
            for m in TIES:
                size = path.write_text(contents(layout, m)) / 2**20
                command = [sys.executable, "-c", READ, path, name]
                rounds = range(CSV_ROUNDS if name == "csv" else 1)
                found = [json.loads(subprocess.check_output(command)) for _ in rounds]
                ties, seconds, megabytes, ratio = np.median(found, axis=0)
                print(
                    f"{name:8}{ties:,.0f} ties, {size:.0f} MB: {seconds:.1f} s, {megabytes:.0f} MB"
                    + f", {ratio:.1f} times pandas' time" * (name == "csv"),
                    flush=True,
                )
