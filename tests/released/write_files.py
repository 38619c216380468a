"""Writes the fits, checkpoints and study in 223eda1/, and records what they hold.

It must be run with release 223eda1, whose internals it uses to stop a run at a chosen moment.
The files stand for what users have kept, so never write them again to make a test pass.
From tests/, with CHECKOUT a built checkout of that commit:

    PYTHONPATH=CHECKOUT python -m released.write_files
"""

import contextlib
import json
import shutil
import subprocess
import warnings
from pathlib import Path
from unittest.mock import patch

from released import calls

import pylpcm
from pylpcm.sampler.team import Team
from pylpcm.storage import stored
from pylpcm.storage.checkpoint import Checkpoint
from pylpcm.studies import read_results, simulate_network

# The release numbers its stages: 0 settles, 1 to 3 are windows, 4 tunes and the rest are rounds.
MOMENTS = {
    "settling": lambda run: run.stage == 0 and run.burnin >= 20,
    "window": lambda run: run.stage == 2 and run.length == 5,
    "tuning": lambda run: run.stage == 4 and run.burnin >= 120,
    "round": lambda run: run.stage == 5 and run.length == 10,
    "approximate_window": lambda run: run.stage == 1 and run.length == 3,
    "260_actors_round": lambda run: run.stage == 5 and run.length == 3,
    # Halfway through this window, twin clusters are about to be dissolved.
    "steered_last_window": lambda run: run.stage == 3 and run.length == 6,
    # The last draws of tuning choose the mesh.
    "steered_tuning": lambda run: run.stage == 4 and run.length == 2,
    "sampling": lambda run: run.stage is None and run.length == 7,
    "sampling_until_precise": lambda run: run.stage is None and run.length == 25,
    "extending": lambda run: run.length == 17,
}


def require_the_release():
    command = ["git", "describe", "--always", "--dirty", "--abbrev=7", "--exclude=*"]
    found = subprocess.check_output(command, cwd=Path(pylpcm.__file__).parent, text=True).strip()
    if found != calls.FOLDER.name:
        raise SystemExit(f"This must run with release {calls.FOLDER.name}, and not with {found}.")


def planted(n):
    """Few ties and no attributes keep the files small."""
    means = [[-6, 0], [6, 0], [0, 10]]
    intercept = -2.5 if n >= 700 else -1.5
    network = simulate_network(n, means=means, variances=2, intercept=intercept, seed=n)
    return pylpcm.as_network(network.to_numpy(), directed=False)


def write_fits():
    for name, (network, *call) in calls.FITS.items():
        network = planted(network) if isinstance(network, int) else network
        calls.fitted(network, *call, seed=1).save(calls.path_of(name))
    both = [calls.fitted(*calls.FITS["effects"], seed=seed) for seed in (2, 3)]
    pylpcm.merge(*both).save(calls.path_of("merged"))
    names = [*calls.FITS, "merged", "format1", "format2"]
    return {name: calls.report_of(pylpcm.load(calls.path_of(name))) for name in names}


def write_checkpoint(name):
    def press_ctrl_c(_, progress):
        if MOMENTS[name](progress()):
            raise KeyboardInterrupt

    path = calls.path_of(name)
    with (
        patch.object(Checkpoint, "hear", press_ctrl_c),
        patch.object(Team, "_slice", lambda *_: 1),
        contextlib.suppress(KeyboardInterrupt),
    ):
        calls.run_with_checkpoint(name, path, seed=7)
    run = stored.read(path).run
    assert MOMENTS[name](run), name
    report = {"seed": run.seed, "stage": run.stage, "tuned_sweeps": run.burnin}
    return report | {"so_far": calls.report_of(pylpcm.load(path)) if run.stage is None else None}


def write_study():
    calls.study(calls.FOLDER / "study", seeds=[1])
    results = read_results(calls.FOLDER / "study")
    return {key.method: calls.report_of_result(result) for key, result in results.items()}


def main():
    require_the_release()
    warnings.simplefilter("ignore", pylpcm.ConvergenceWarning)
    for part in "fits", "checkpoints", "study":
        shutil.rmtree(calls.FOLDER / part, ignore_errors=True)
        (calls.FOLDER / part).mkdir(parents=True)
    reports = {"fits": write_fits(), "study": write_study()}
    reports["checkpoints"] = {name: write_checkpoint(name) for name in calls.CHECKPOINTS}
    for name in [*calls.FITS, *calls.CHECKPOINTS]:
        has_mesh = stored.read(calls.path_of(name)).run.mesh is not None
        assert has_mesh == name.startswith(("steered", "approximate")), name
    for part, report in reports.items():
        (calls.FOLDER / f"{part}.json").write_text(json.dumps(report, indent=1) + "\n")


if __name__ == "__main__":
    main()
