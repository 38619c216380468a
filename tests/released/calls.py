"""The calls with which release 223eda1 wrote its files. The tests repeat them as a user would."""

import hashlib
import json
import zipfile
from functools import cache
from pathlib import Path

import numpy as np

import pylpcm
from pylpcm.studies import Method, run_study

FOLDER = Path(__file__).with_name("223eda1")
INFERRED = "~ euclidean(d=2, G=1:6)"
EFFECTS = '~ euclidean(d=2, G=2) + nodematch("group") + rsender + rreceiver'
SHORT = {"sample_size": 24, "burnin": 200, "interval": 2}
SHORTEST = {"sample_size": 8, "burnin": 160, "interval": 1}
APPROXIMATE = SHORTEST | {"likelihood": "approximate"}
NORMAL = {
    "response": "contexts",
    "family": "normal",
    "fam_par": {"prior_var": 1, "prior_var_df": 2},
}
ADDED_DRAWS = 20

# A call is a network, a formula, the control's settings and any other arguments of ergmm.
# A number stands for the simulated network of so many actors.
FITS = {
    "collapsed": ("monks", INFERRED, SHORT | {"store_burnin": True}, {}),
    "effects": (
        "monks",
        EFFECTS,
        SHORT,
        {"tofit": ["mcmc", "pmode"], "Z_K_ref": [1] * 9 + [2] * 9},
    ),
    "normal": ("karate", "~ bilinear(d=2) + rsociality", SHORT, NORMAL),
    "poisson": ("monks", INFERRED, SHORT, {"response": "nominations", "family": "Poisson"}),
    "paper_moves": ("monks", INFERRED, SHORT | {"moves": "paper"}, {}),
    "no_positions": ("davis", "~ b2sociality(2:3) + rsociality", SHORT, {}),
    "260_actors": (260, INFERRED + " + rsociality", SHORTEST, {}),
    "steered": (700, INFERRED, SHORTEST, {}),
    "approximate": (1000, INFERRED, APPROXIMATE, {}),
}
OWN_BURN_IN = {"sample_size": 24, "interval": 2}
CHECKPOINTS = {
    "settling": ("monks", INFERRED, OWN_BURN_IN, {}),
    "window": ("monks", EFFECTS, OWN_BURN_IN, {}),
    "tuning": ("monks", INFERRED, SHORT | {"store_burnin": True}, {}),
    "round": ("monks", INFERRED + " + rreceiver", OWN_BURN_IN, {}),
    "approximate_window": (260, INFERRED + " + rsociality", APPROXIMATE, {}),
    "260_actors_round": (260, INFERRED, {"sample_size": 8, "interval": 1, "max_sweeps": 800}, {}),
    "steered_last_window": (1000, INFERRED, SHORTEST, {}),
    "steered_tuning": FITS["steered"],
    "sampling": FITS["effects"],
    "sampling_until_precise": ("monks", INFERRED, {"max_sweeps": 80}, {}),
    "extending": None,
}
# A later NumPy may simulate other networks from the same seed, so they come from these fits.
FIT_WITH_THE_NETWORK = {260: "260_actors", 700: "steered", 1000: "approximate"}


def path_of(name):
    if name in ("format1", "format2"):
        return FOLDER.parents[1] / "storage" / f"{name}.lpcm"
    return FOLDER / ("checkpoints" if name in CHECKPOINTS else "fits") / f"{name}.lpcm"


@cache
def recorded(name):
    return json.loads((FOLDER / f"{name}.json").read_text(encoding="utf-8"))


def network_named(name):
    if name in FIT_WITH_THE_NETWORK:
        return pylpcm.load(path_of(FIT_WITH_THE_NETWORK[name])).network
    return pylpcm.datasets.load(name)


def control(**settings):
    """Every processor has the portable kernel."""
    return pylpcm.control_ergmm(chains=2, threads=1, kernel="portable", **settings)


def fitted(network, formula, settings, arguments, **more):
    network = network if isinstance(network, pylpcm.Network) else network_named(network)
    arguments = arguments | {"control": control(**settings), "verbose": False} | more
    return pylpcm.ergmm(formula, network, **arguments)


def run_with_checkpoint(name, path, seed=None):
    if name == "extending":
        fit = pylpcm.load(path_of("collapsed"))
        return fit.extend(ADDED_DRAWS, checkpoint=path, verbose=False)
    return fitted(*CHECKPOINTS[name], checkpoint=path, seed=seed)


def study(folder, seeds):
    """The folder records each kind of setting here, and refuses to resume if one has changed."""
    short = control(**SHORT)
    methods = [
        Method("collapsed", control=short, prior=pylpcm.collapsed_prior(gamma=0.2, G_rate=2)),
        Method("pylpcm", control=short, prior=pylpcm.ergmm_prior(Z_var=2), eff_obs="dyads"),
    ]
    networks = {"monks": pylpcm.datasets.monks()}
    return run_study(networks, methods, seeds=seeds, G=[2, 3], directory=folder, verbose=False)


def digest(values):
    return hashlib.sha256(np.asarray(values, "<f8").tobytes()).hexdigest()[:16]


def draws_of(fit, length=None):
    """Sum up the first `length` draws of each chain.

    Positions and centres are aligned on loading, which rounds differently on each processor.
    They are therefore known by their distances from each other, and not by a digest.
    """
    sample, found = fit.sample, {}
    for name in dir(sample):
        if name.startswith("_") or not isinstance(values := getattr(sample, name), np.ndarray):
            continue
        values = values[:, :length]
        if name in ("Z", "Z_mean"):
            found[name] = float(np.linalg.norm(np.diff(values.astype(float), axis=2), axis=3).sum())
        else:
            found[name] = digest(values)
    return found


def report_of(fit):
    network = fit.network
    return {
        "actors": network.n,
        "ties": digest(network.ties),
        "attributes": [*network.vertices.columns, *network.edges.columns],
        "chains": fit.sample.lpY.shape[0],
        "length": fit.sample.lpY.shape[1],
        "draws": draws_of(fit),
        "posterior_G": {str(G): p for G, p in fit.posterior_G()["probability"].items()},
        "coefficients": fit.coef().to_dict(),
        "acceptance": fit.acceptance,
        **{
            name: getattr(fit, name)
            for name in ("G", "seed", "kernel", "likelihood", "converged", "finished")
        },
    }


def report_of_result(result):
    return {
        "scores": {str(G): score for G, score in result.scores.items()},
        "positions": {str(G): digest(Z) for G, Z in result.positions.items()},
        "memberships": {str(G): digest(shares) for G, shares in result.memberships.items()},
        "cpu_seconds": result.cpu_seconds,
        "warnings": list(result.warnings),
    }


def document_of(path):
    with zipfile.ZipFile(path) as archive:
        return json.loads(archive.read("pylpcm.json"))


def differences(released, now, where=""):
    """Say where `now` lacks or has changed something in `released`. It may hold more keys."""
    if isinstance(released, dict) and isinstance(now, dict):
        for key, value in released.items():
            yield from differences(value, now.get(key, "nothing"), f"{where}/{key}")
    elif isinstance(released, list) and isinstance(now, list) and len(released) == len(now):
        for index, pair in enumerate(zip(released, now, strict=True)):
            yield from differences(*pair, f"{where}/{index}")
    elif isinstance(released, float) and isinstance(now, int | float):
        if not np.isclose(now, released, rtol=1e-6, atol=1e-12):
            yield f"{where} was {released}, and is {now}"
    elif released != now:
        yield f"{where} was {released}, and is {now}"
