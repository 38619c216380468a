"""Under a cap on memory, what does not fit is refused before it is tried."""

import subprocess
import sys

import pytest

CAPPED = """
import resource, pylpcm
mapped = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize()
resource.setrlimit(resource.RLIMIT_AS, (mapped + 2**29,) * 2)
monks, control = pylpcm.datasets.monks(), pylpcm.control_ergmm
with open("large.csv", "wb") as file:
    file.truncate(10**8)
with open("huge.csv", "wb") as file:
    file.truncate(10**10)
for attempt in [
    lambda: pylpcm.ergmm("monks ~ euclidean(d=2)", control=control(10**6, interval=1)),
    lambda: pylpcm.read_network("large.csv"),
    lambda: pylpcm.read_network("huge.csv"),
]:
    try:
        attempt()
    except pylpcm.InputError as error:
        print(error)
print(pylpcm.ergmm("monks ~ euclidean(d=2)", control=control(threads=1), seed=1).converged)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_under_a_cap_on_memory(tmp_path):
    done = subprocess.run(
        [sys.executable, "-c", CAPPED], cwd=tmp_path, capture_output=True, text=True
    )
    run, large, huge, small = done.stdout.splitlines()
    assert "is left to this process. Ask for a smaller sample_size" in run
    assert "Reading it would need about 2.3 GB" in large
    assert "limit of 512 MB" in huge
    assert small == "True"
