"""Profiles, tie chances, agreement, intervals and tables for a paper, against direct sums."""

import numpy as np
import pandas as pd
import pytest
from fit.cases import case, fitted, inferred
from scipy.special import expit
from scipy.stats import poisson

import pylpcm
from pylpcm import InputError, format_table
from pylpcm.fit.clusters import profiles, tie_chances
from pylpcm.fit.reports.render import bounded, chance
from pylpcm.studies.matching import adjusted_rand_index


def distances(Z):
    return np.linalg.norm(Z[:, :, None] - Z[:, None], axis=3)


def test_a_profile_summarises_each_draws_clusters(monkeypatch):
    monkeypatch.setattr(profiles, "MOST_DRAWS", 10**6)
    fit = inferred()
    labels, groups = fit.sample.given(3).Z_K, fit.network.vertices["group"].to_numpy()
    table, ages = fit.profile("group", interval=0.8), np.r_[np.arange(17) + 0.5, np.nan]
    assert table.index.tolist() == [1, 2, 3]
    inside = (labels == 2)[(labels == 2).any(axis=1)]
    shares = (inside & (groups == "Turks")).sum(axis=1) / inside.sum(axis=1)
    ends = np.quantile(shares, [0.1, 0.9], method="inverted_cdf")
    assert table.loc[2, "Turks"].tolist() == pytest.approx([shares.mean(), *ends])
    assert table["actors", "mean"].to_numpy() == pytest.approx(fit.memberships().sum())
    known = inside[inside[:, :17].any(axis=1), :17]
    expected = (known @ ages[:17] / known.sum(axis=1)).mean()
    assert fit.profile(ages).loc[2, ("value", "mean")] == pytest.approx(expected)
    assert "(missing)" in fit.profile(ages, categorical=True)


def test_tie_chances_average_over_each_draws_blocks(monkeypatch):
    monkeypatch.setattr(tie_chances, "MOST_DRAWS", 10**6)
    fit = inferred()
    draws, table, off = fit.sample.given(3), fit.tie_chances(), ~np.eye(18, dtype=bool)
    p = expit(draws.beta[:, :, None] - distances(draws.Z) + draws.receiver[:, None])
    likeliest, Y = fit.clusters().to_numpy(), fit.network.to_numpy()
    for a, b in (1, 1), (1, 2), (2, 1):
        block = (a == draws.Z_K)[:, :, None] & (b == draws.Z_K)[:, None] & off
        filled = block.any(axis=(1, 2))
        means = (p * block)[filled].sum(axis=(1, 2)) / block[filled].sum(axis=(1, 2))
        assert table["mean"][a, b] == pytest.approx(means.mean(), rel=1e-4)
        assert table["observed"][a, b] == pytest.approx(
            Y[np.outer(likeliest == a, likeliest == b) & off].mean()
        )
    monkeypatch.setattr(tie_chances, "MOST_ACTORS", 12)
    assert fit.tie_chances()["mean"].to_numpy() == pytest.approx(table["mean"], abs=0.02)


def test_tie_chances_of_counts_and_of_two_modes():
    lesmis = pylpcm.datasets.lesmis()
    fit = fitted("~ euclidean(d=2, G=1)", 40, data=lesmis, response="weight", family="Poisson")
    rates = np.exp(fit.sample.given(1).beta[:, :, None] - distances(fit.sample.given(1).Z))
    rates = rates[:, *np.triu_indices(77, 1)]
    assert fit.tie_chances().iloc[0, 0] == pytest.approx(-np.expm1(-rates).mean(), rel=1e-4)
    assert fit.tie_chances(values=True).iloc[0, 0] == pytest.approx(rates.mean(), rel=1e-4)
    assert fit.tie_chances()["observed"].item() == pytest.approx(254 / (77 * 38))
    modes = case("bipartite")
    sizes = [np.bincount(part, minlength=3)[1:] for part in np.split(modes.clusters().values, [18])]
    assert modes.tie_chances()["observed"] @ np.outer(*sizes).ravel() == pytest.approx(89)


def test_agreement_uses_the_shared_actors_by_name():
    fit = inferred()
    names = fit.network.names[:3:-1]
    matrix = pd.DataFrame(fit.network.to_numpy(), *[fit.network.names] * 2).loc[names, names]
    other = fitted("~ euclidean(d=2, G=2)", data=matrix)
    found = fit.agreement(other)
    own, theirs = fit.partition()[names], other.partition()[names]
    assert set(found.actors) == set(names)
    assert found.ari == pytest.approx(adjusted_rand_index(own.values, theirs.values))
    assert found.table.to_numpy().tolist() == pd.crosstab(own, theirs).to_numpy().tolist()
    same = fit.agreement(fit)
    assert (same.ari, same.vi) == (1, pytest.approx(0)) and same.low < 0.9
    assert "Turks" in repr(fit.agreement("group"))
    with pytest.raises(InputError, match="share 0 actors"):
        fit.agreement(fitted("~ euclidean(d=2, G=2)", 40, data=pylpcm.datasets.karate()))


@pytest.mark.filterwarnings("ignore::pylpcm.ModelWarning")
def test_intervals_of_expected_values_and_of_new_ones():
    fit = fitted("monks ~ euclidean(d=2)", 1000, response="nominations", family="Poisson")
    draws = fit.sample.given(0)
    rates = np.exp(draws.beta[:, 0] - distances(draws.Z)[:, 0, 1])
    table = fit.predict(interval=0.9)
    assert len(table) == 18 * 17
    row = table.iloc[0]
    assert row[:3].tolist() == pytest.approx(
        [rates.mean(), *np.quantile(rates, [0.05, 0.95])], 1e-4
    )
    below = poisson.cdf(row["value_high"] - np.array([[1], [0]]), rates).mean(axis=1)
    assert below[0] < 0.97 and below[1] > 0.93
    assert list(inferred().predict(pairs=[("Basil", "Elias")], interval=0.5)) == [
        "expected",
        "low",
        "high",
    ]
    for options, words in ({"interval": 95}, "between 0 and 1"), ({"type": "mkl"}, "no interval"):
        with pytest.raises(InputError, match=words):
            fit.predict(**{"interval": 0.9} | options)


def test_a_small_probability_is_a_bound():
    assert [chance(3)(p) for p in (0, 0.0004, 0.0006, 1)] == ["<0.001", "<0.001", "0.001", ">0.999"]
    assert [bounded(0, n) for n in (400, 3000, 1e6)] == ["<0.02", "<0.002", "<0.001"]
    assert bounded(0.2, 400) == "0.200"
    summary = fitted("monks ~ 1").summary()
    assert summary.coefficients["tail"].item() == 0
    for text in repr(summary), summary.to_markdown(), format_table(inferred().posterior_G()):
        assert "0.000" not in text.replace("0.0005", "") and "<0.0" in text


def test_tables_for_a_paper_keep_names_as_text():
    monks = pylpcm.datasets.monks()
    vertices = monks.vertices.assign(**{"a_b": ["50% & $x$", "p|q"] * 9})
    network = pylpcm.as_network(monks, vertices=vertices)
    fit = fitted('~ euclidean(d=2, G=2) + nodefactor("a_b") + rreceiver', data=network)
    latex, mean = fit.summary().to_latex(3), fit.coef().iloc[1]
    assert rf"nodefactor.a\_b.p\textbar{{}}q & {mean:.3f} &" in latex
    assert format_table(fit, "latex", digits=3) == latex
    assert r"| nodefactor.a\_b.p\|q |" in pylpcm.compare_fits(fit, fit, loo=False).to_markdown()
    profile = fit.profile("a_b")
    header, _, first, _ = format_table(profile).splitlines()
    assert header == r"| cluster | actors | 50% \& \$x\$ | p\|q |"
    assert first.endswith("{:.2f} ({:.2f}, {:.2f}) |".format(*profile.loc[1, "p|q"]))
    with pytest.raises(InputError, match="table must be a fit"):
        format_table([1, 2])
