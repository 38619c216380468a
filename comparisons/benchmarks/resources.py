"""What a default fit costs: beside latentnet, as a command, on two threads, and in memory."""

import compileall
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

import pylpcm
from comparisons.benchmarks.default_fits import KERNEL, PAPER_NETWORKS, default_fit, finish_imports
from comparisons.benchmarks.planted import network_named
from pylpcm.studies import Method

# A new process on Linux. latentnet's time leaves out the start of R and the loading of packages.
WHOLE_PROCESS = """
import json, re, time, pylpcm
loading = time.process_time()
fit = pylpcm.ergmm("~ euclidean(d=2, G=1:10)", pylpcm.datasets.{name}(), seed={seed}, verbose=False,
                   control=pylpcm.control_ergmm(kernel="{kernel}"))
fit.summary(), fit.positions()
kilobytes = re.search("VmHWM:(.*)kB", open("/proc/self/status").read())[1]
print(json.dumps([loading, time.process_time() - loading, int(kilobytes) / 1024]))
"""
ONE_OF_TWO = """
from comparisons.benchmarks.default_fits import default_fit, finish_imports
finish_imports()
while line := input():
    print(default_fit("dolphins", int(line))["wall"], flush=True)
"""


def seconds_and_megabytes(name: str, seed: int) -> list[float]:
    script = WHOLE_PROCESS.format(name=name, seed=seed, kernel=KERNEL)
    return json.loads(subprocess.check_output([sys.executable, "-c", script]))


def beside_latentnet(jobs: int) -> None:
    for name in PAPER_NETWORKS:
        runs = np.array([seconds_and_megabytes(name, seed) for seed in range(3)])
        (loading, seconds, _), megabytes = runs.mean(axis=0), runs[:, 2].max()
        peer = Method("latentnet").run(network_named(name), range(1, 6), seed=1, workers=jobs)
        print(
            f"{name}: ours {seconds:.1f} s and at most {megabytes:.0f} MB; latentnet "
            f"{peer.cpu_seconds:.0f} s ({len(peer.failures)} fits failed), "
            f"{peer.cpu_seconds / seconds:.1f} times as long, or "
            f"{peer.cpu_seconds / (loading + seconds):.1f} with our start and import counted",
            flush=True,
        )


def whole_command(jobs: int) -> None:
    """`pylpcm fit monks` beside a Python that only imports the libraries that any fit needs."""
    compileall.compile_dir(Path(pylpcm.__file__).parent, quiet=1)  # as pip does on installing
    bare = [sys.executable, "-c", "import numpy, pandas, scipy.sparse"]
    ours = [sys.executable, "-m", "pylpcm", "fit", "monks", "--seed"]
    rounds = np.array([[_cost(bare), _cost([*ours, str(seed)])] for seed in range(30)])
    for clock, (imports, fit) in zip(("CPU", "clock"), rounds.T, strict=True):
        print(
            f"{clock}: {np.median(fit):.2f} s against {np.median(imports):.2f} s, "
            f"{np.median(fit / imports):.1f} times as long"
        )


def _cost(command: list[str]) -> tuple[float, float]:
    began, spent = time.perf_counter(), sum(os.times()[2:4])
    subprocess.run(command, check=True, capture_output=True)
    return sum(os.times()[2:4]) - spent, time.perf_counter() - began


def two_threads(jobs: int) -> None:
    """The same fit on one thread, on two, and twice at once in two processes."""
    finish_imports()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    pair = [subprocess.Popen([sys.executable, "-c", ONE_OF_TWO], **pipes) for _ in range(2)]
    for seed in range(3):
        one, two = (default_fit("dolphins", seed, threads=k)["wall"] for k in (1, 2))
        start = time.perf_counter()
        for process in pair:
            print(seed, file=process.stdin, flush=True)
        for process in pair:
            process.stdout.readline()
        threads, processes = one / two, 2 * one / (time.perf_counter() - start)
        print(f"threads gain {threads:.2f}, processes {processes:.2f}: {threads / processes:.0%}")
    for process in pair:
        process.communicate("\n")
