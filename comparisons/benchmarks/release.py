"""python -m comparisons.benchmarks.release CHECKOUT [CASE ...]. Run nothing beside it.

Fits models of every size and kind here and in another built checkout, taking turns. It reports
whether a seed gives the same draws, and the ratio of the least CPU times.
"""

import argparse
import hashlib
import time
import warnings
from pathlib import Path
from typing import Any

import pylpcm
from comparisons.benchmarks.checkouts import run_in
from comparisons.benchmarks.planted import network_named

INFERRED = "euclidean(d=2, G=1:10)"
ACTIVITY = f"{INFERRED} + rsociality"
POISSON = {"response": "weight", "family": "Poisson"}
NORMAL = {"response": "weight", "family": "normal", "fam_par": {"prior_var": 1, "prior_var_df": 2}}
SHORT = {"max_sweeps": 700, "mcse": 0.05}
# Each is the network, the terms, the control's settings and ergmm's other arguments.
CASES: dict[str, tuple[str, str, dict[str, Any], dict[str, Any]]] = {
    "monks": ("monks", INFERRED, {}, {}),
    "karate": ("karate", INFERRED, {}, {}),
    "paper": ("karate", INFERRED, {"moves": "paper", "max_sweeps": 40_000}, {}),
    "latentnet": ("monks", "euclidean(d=2, G=3) + rsender + rreceiver", {}, {}),
    "no-clusters": ("dolphins", "bilinear(d=3)", {"burnin": 300, **SHORT}, {}),
    "no-space": ("monks", "rsender + rreceiver", {"store_burnin": True}, {}),
    "fixed-steps": ("monks", INFERRED, {"position_scale": 0.4, "beta_scale": 0.3, **SHORT}, {}),
    "poisson": ("lesmis", "euclidean2(d=2, G=1:6)", SHORT, POISSON),
    "normal": ("lesmis", INFERRED, SHORT, NORMAL),
    "bipartite": ("davis", ACTIVITY, SHORT, {}),
    "football": ("football", "euclidean(d=2, G=1:15)", SHORT, {}),
    "200": ("200", INFERRED, SHORT, {}),
    "200-approximate": ("200", INFERRED, {"likelihood": "approximate", "sample_size": 40}, {}),
    "300": ("300", ACTIVITY, SHORT, {}),
    "300-latentnet": ("300", "euclidean(d=2, G=5)", SHORT, {}),
    "300-paper": ("300", INFERRED, {"moves": "paper", **SHORT}, {}),
    "300-bilinear": ("300", "bilinear(d=2, G=1:6)", {"burnin": 100, "sample_size": 20}, {}),
    "300-no-space": ("300", "rsociality", SHORT, {}),
    "800-steered": ("800", INFERRED, {"burnin": 95, "sample_size": 40}, {}),
    "1200-steered": ("1200", INFERRED, {"max_sweeps": 700, "sample_size": 20}, {}),
    "1200-sharded": ("1200", "euclidean(d=4, G=1:10)", {"burnin": 30, "sample_size": 4}, {}),
    "1200-squared": ("1200", "euclidean2(d=2, G=1:8)", {"burnin": 144, "sample_size": 4}, {}),
    "2000-approximate": ("2000", ACTIVITY, {"likelihood": "approximate", "max_sweeps": 40}, {}),
    "10500": ("10500", INFERRED, {"chains": 2, "max_sweeps": 20}, {}),
}


def fit_case(case: str) -> dict[str, Any]:
    """Fit on one thread. Return the CPU time, and a digest of the draws and of P(G)."""
    name, terms, settings, options = CASES[case]
    network, control = network_named(name), pylpcm.control_ergmm(threads=1, **settings)
    warnings.simplefilter("ignore", pylpcm.PylpcmWarning)
    # A first fit imports libraries, whose time swings by more than a small fit takes.
    pylpcm.ergmm(f"~ {INFERRED}", network_named("monks"), control=pylpcm.control_ergmm(40, 10))
    began = time.process_time()
    fit = pylpcm.ergmm(f"~ {terms}", network, control=control, seed=1, verbose=False, **options)
    seconds = time.process_time() - began
    arrays = fit.sample.lpY, fit.sample.beta, fit.sample.G, fit.posterior_G().to_numpy()
    digest = hashlib.sha256(b"".join(array.tobytes() for array in arrays)).hexdigest()
    return {"seconds": seconds, "digest": digest}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=f"of {', '.join(CASES)}")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    if unknown := set(arguments.cases) - set(CASES):
        parser.error(f"there is no case {unknown.pop()}")
    checkouts = arguments.checkout.resolve(), Path(__file__).parents[2]
    for case in arguments.cases or CASES:
        turns = [
            [run_in(each, __file__, case=case) for each in checkouts]
            for _ in range(arguments.repeats)
        ]
        theirs, ours = (min(fit["seconds"] for fit in fits) for fits in zip(*turns, strict=True))
        is_same = len({fit["digest"] for turn in turns for fit in turn}) == 1
        print(
            f"{case:18}{'same' if is_same else 'other':>6} draws, {theirs:6.2f} s there and "
            f"{ours:6.2f} s here: {ours / theirs:.2f}",
            flush=True,
        )


if __name__ == "__main__":
    main()
