"""Results of large networks: the same as by the small networks' way, in bounded memory."""

import tracemalloc
from dataclasses import replace
from functools import cache
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from posterior.synthetic import plant
from scipy import sparse

import pylpcm
from pylpcm.fit.prediction import gof
from pylpcm.fit.reports.summary import _diagnostics
from pylpcm.model import responses
from pylpcm.plots import plot_positions
from pylpcm.posterior import blocks, paths, structure
from pylpcm.posterior.estimates import spread_of_positions
from pylpcm.posterior.structure import STATISTICS, Structure
from pylpcm.rpackage import drawing, latentnet
from pylpcm.sampler.state.draws import combined

N = 6000
pytestmark = pytest.mark.filterwarnings("ignore::pylpcm.errors.ConvergenceWarning")


def random_network(n, ties, **kind):
    rng, first = np.random.default_rng(1), kind.get("bipartite", 0)
    i, j = rng.integers(first or n, size=ties), rng.integers(first, n, size=ties)
    matrix = sparse.csr_array((np.ones(ties)[i != j], (i[i != j], j[i != j])), (n, n))
    return pylpcm.as_network((matrix if kind.get("directed") else matrix + matrix.T) > 0, **kind)


@cache
def large():
    planted = plant(network=random_network(N, 3 * N))
    planted.run.draws.beta[:] = -5
    return planted


def fresh():
    return pylpcm.Fit(large().model, large().run)


def take_as_large(monkeypatch):
    monkeypatch.setattr(responses, "MOST_ACTORS_OF_A_SMALL_NETWORK", 0)
    monkeypatch.setattr(blocks, "BLOCK_ELEMENTS", 200)
    monkeypatch.setattr(paths, "PATHS_AT_ONCE", 50)


@pytest.mark.parametrize("terms", ["euclidean(d=2, G=1:6)", "euclidean(d=3, G=9)", "bilinear(d=2)"])
def test_draws_read_in_blocks_give_the_same(terms, monkeypatch):
    def everything():
        planted = plant(terms, random_network(30, 80), draws=40)
        # Chains that do not lie end to end in memory.
        planted.run.draws = combined(lambda array: array[:, :-1], planted.run.draws)
        fit = planted.fit
        given = fit.sample.given(fit.G)
        return [
            *(getattr(part, name) for part in (fit.sample, given) for name in part._names),
            *given._thinned(200),
            *fit.pmean().values(),
            *fit.draw(45).values(),
            fit.predict(G=fit.G),
            spread_of_positions(fit.sample),
        ]

    whole = everything()
    take_as_large(monkeypatch)
    for expected, found in zip(whole, everything(), strict=True):
        np.testing.assert_allclose(found, expected, rtol=1e-5, atol=1e-6)


@pytest.mark.parametrize("kind", [{}, {"directed": True}, {"bipartite": 30}])
@pytest.mark.parametrize("ties", [90, 900])
def test_statistics_in_blocks_are_the_same(kind, ties, monkeypatch):
    model = plant(network=random_network(80, ties, **kind), draws=4).model
    names = ["distance", "espartners", "dspartners", "triadcensus"]
    names += ["b1dspartners", "b2dspartners"] * ("bipartite" in kind)

    def measured():
        return {n: STATISTICS[n].measure(Structure(model, model.responses, 0)) for n in names}

    whole = measured()
    whole["distance"] *= 1 if model.responses.directed else 2  # all are sources, so both ways
    take_as_large(monkeypatch)
    for name, found in measured().items():
        pd.testing.assert_series_equal(found, whole[name], obj=name)


def test_gof_says_what_it_sampled(monkeypatch):
    monkeypatch.setattr(gof, "TIES_TO_SIMULATE", 0)
    monkeypatch.setattr(gof, "FEWEST_SIMULATIONS", 2)
    usual, asked = fresh().gof(seed=1), fresh().gof(3, "distance", seed=2)
    assert len(usual.simulated["degree"]) == 2
    assert "Give nsim for more" in " ".join(usual.notes)
    assert len(asked.simulated["distance"]) == 3
    assert "nsim" not in " ".join(asked.notes)
    assert f"same {structure.DISTANCE_SOURCES} random actors" in " ".join(asked.notes)
    assert set(asked.simulated["distance"].sum(axis=1)) == {structure.DISTANCE_SOURCES * (N - 1)}
    observed = [check.tables["distance"]["observed"] for check in (usual, asked)]
    pd.testing.assert_series_equal(*(counts[counts > 0] for counts in observed))


@pytest.mark.parametrize(
    "use",
    [
        lambda fit: fit.summary(),
        lambda fit: fit.positions(),
        lambda fit: fit.pmean(),
        lambda fit: fit.draw(7),
        lambda fit: fit.sample.given(3).Z_var,
        lambda fit: fit.predict(G=3, pairs=np.arange(N).reshape(-1, 2)),
        lambda fit: fit.simulate(G=3, seed=1),
        lambda fit: fit.tables(),
    ],
)
def test_no_result_copies_the_draws(use, monkeypatch):
    monkeypatch.setattr(blocks, "BLOCK_ELEMENTS", 1 << 15)
    fit = fresh()
    tracemalloc.start()
    try:
        use(fit)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < fit._run.draws.Z.nbytes / 2


def test_pairs_as_an_array_a_frame_or_a_list():
    pairs = np.array([[5, 2], [0, N - 1], [5, 3]])
    listed = fresh().predict(pairs=list(map(tuple, pairs.tolist())))
    for given in (pairs, pairs.astype(str), pd.DataFrame(pairs[:, ::-1], columns=["to", "from"])):
        pd.testing.assert_series_equal(fresh().predict(pairs=given), listed)


@pytest.mark.parametrize(
    ("use", "cure"),
    [
        (lambda fit: fit.mkl(), "pmean"),
        (lambda fit: fit.mle(), "pmean"),
        (lambda fit: fit.pmode(), "pmean"),
        (lambda fit: fit.bic(), "posterior_G"),
        (lambda fit: fit.predict(), "Give pairs"),
        (lambda fit: fit.coclustering(), "memberships"),
        (lambda fit: fit.plot("coclustering"), "Plot the positions"),
        (lambda fit: fit.plot(labels=True), "zoom_on"),
        (lambda fit: fit.gof(1, threshold=-1), "threshold of 0"),
        (lambda fit: pylpcm.cross_validate("net ~ euclidean(d=2)", fit.network), "unobserved"),
        (latentnet.COMMANDS["check_for_latentnet"], "own methods"),
    ],
)
def test_work_on_every_dyad_is_refused_with_a_cure(use, cure, monkeypatch):
    monkeypatch.setattr(pylpcm.limits, "free_memory", lambda: 4 * N**2)
    with pytest.raises(pylpcm.InputError, match=cure):
        use(fresh())


def test_too_many_predictions_are_refused_whatever_the_memory():
    planted = large()
    run = type(planted.run)(**vars(planted.run))
    run.draws = replace(run.draws, beta=np.zeros((2, 1000, 1)), G=np.ones((2, 1000), int))
    with pytest.raises(pylpcm.InputError, match="each of 2,000 draws"):
        pylpcm.Fit(planted.model, run).predict()


def drawn(ax, gid):
    (found,) = (artist for artist in ax.get_children() if artist.get_gid() == gid)
    return found


@pytest.fixture
def ax():
    from matplotlib.figure import Figure

    return Figure().subplots()


def test_a_crowd_is_points_under_circles_with_a_sample_of_ties(ax):
    fit = fresh()
    colours = np.random.default_rng(1).random((len(fit.network.ties), 3))
    fit.plot(pie=True, labels=[3], edge_col=colours, ax=ax).figure.draw_without_rendering()
    actors, ties = drawn(ax, "actors"), drawn(ax, "ties")
    assert len(actors.get_offsets()) == N
    assert actors.get_rasterized()
    assert [circle.zorder > actors.zorder for circle in ax.patches] == [True] * 3
    assert f"3,000 of {len(fit.network.ties):,} ties are shown. Colours are mixed" in " ".join(
        drawn(ax, "note").get_text().split()
    )
    assert [text.get_visible() for text in ax.texts if text.get_text() == "3"] == [True]
    ends = fit.layout()[["Z1", "Z2"]].to_numpy()[fit.network.ties]
    row = np.flatnonzero((ends == ties.get_segments()[-1]).all(axis=(1, 2)))[0]
    np.testing.assert_allclose(ties.get_colors()[-1, :3], colours[row])


def test_zooming_in_on_a_crowd_names_those_in_the_frame(ax):
    fit = fresh()
    near = np.square(fit.positions() - fit.positions().loc[0]).sum(axis=1).nsmallest(10).index
    fit.plot(zoom_on=near, labels=True, ax=ax)
    named = {text.get_text() for text in ax.texts} - {""}
    assert set(map(str, near)) <= named
    assert len(named) < 40


def test_zooming_in_on_one_of_a_crowd_frames_its_nearest_neighbours(ax):
    positions = pd.DataFrame(np.random.default_rng(1).normal(size=(100_000, 2)))
    middle = np.square(positions).sum(axis=1).idxmin()
    plot_positions(positions, zoom_on=[middle], labels=True, ax=ax)
    named = {text.get_text() for text in ax.texts} - {""}
    assert str(middle) in named
    assert 10 < len(named) < 30


def test_actors_zoomed_in_on_are_ringed_if_the_frame_holds_a_crowd(ax):
    positions = pd.DataFrame(np.random.default_rng(1).normal(size=(5000, 2)))
    positions.iloc[:2] = [[-2, -2], [2, 2]]
    plot_positions(positions, zoom_on=[0, 1], ax=ax)
    np.testing.assert_array_equal(drawn(ax, "named").get_offsets(), positions.iloc[:2])


def test_the_summary_caps_the_rhat_of_chains_that_stand_apart():
    table = pd.DataFrame({"rhat": [3.4e15, 1.25]}, ["occupied clusters", "(Intercept)"])
    diagnosis = SimpleNamespace(table=table, converged=True, status="converged")
    run = SimpleNamespace(diagnosis=diagnosis, draws=SimpleNamespace(effects={}))
    fit = SimpleNamespace(run=run, diagnosis=diagnosis, model=SimpleNamespace(d=2, infers_d=False))
    assert [row[1] for row in _diagnostics(fit).table] == ["rhat", "over 100", "1.250"]


def test_r_gets_a_sample_of_the_ties():
    scene = drawing.COMMANDS["scene"](fresh(), "positions", False)
    assert len(scene["ties"]) == 3000
    assert "A random 3,000 of" in scene["note"]
