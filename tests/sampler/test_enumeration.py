"""With the positions held, the posterior of the labels is a finite sum."""

from collections import Counter
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from sampler.exact import (
    SIX_POINTS,
    chain_at,
    enumerate_posterior,
    model_of,
    parameters_of,
    partition,
    unobserved,
)
from scipy import stats

from pylpcm import collapsed_prior
from pylpcm.model import CollapsedMixture

PAPER_MOVES = ["labels", "M1", "M2", "M3", "eject/absorb"]
SETTINGS = {
    "paper's prior": ("1:6", collapsed_prior(gamma_sd=0)),
    # Flat enough that most proposals are accepted, with both ends of the range in play.
    "loose prior": ("2:4", collapsed_prior(0.7, 16, 1, 12, 0, G_rate=3)),
}


@cache
def setting(name):
    G, prior = SETTINGS[name]
    model = model_of(f"~ euclidean(d=2, G={G})", unobserved(6), prior)
    return model, enumerate_posterior(SIX_POINTS, model.mixture)


def marginal_of_G(posterior):
    return np.bincount([G for G, _ in posterior], list(posterior.values()))[1:]


def p_value_after(move, model, posterior, draws):
    """Apply the move to exact draws, and test whether they still are."""
    rng = np.random.default_rng(1)
    chain = chain_at(model, SIX_POINTS, [move])
    start = parameters_of(chain)
    cells, expected = list(posterior), draws * np.array(list(posterior.values()))
    counts, changed = Counter(), 0
    for index in rng.choice(len(cells), draws, p=expected / draws):
        G, labels = cells[index]
        chain.state.set_parameters(replace(start, G=G, labels=rng.permutation(G)[list(labels)]))
        end = chain.run(1, 12, False)
        cell = end["G"][0], partition(end["labels"][0].tolist())
        counts[cell] += 1
        changed += cell != cells[index]
    assert changed > draws / 50
    observed, common = np.array([counts[cell] for cell in cells]), expected >= 8
    assert observed.sum() == draws
    pooled = (
        [*x[common], x[~common].sum()] if (~common).any() else x for x in (observed, expected)
    )
    return stats.chisquare(*pooled).pvalue


def test_the_enumeration_gives_the_known_posterior():
    known = [0.002454, 0.302886, 0.514610, 0.147432, 0.028295, 0.004324]
    assert marginal_of_G(setting("paper's prior")[1]) == pytest.approx(known, abs=1e-6)


@pytest.mark.parametrize("draws", [10_000, pytest.param(100_000, marks=pytest.mark.validation)])
@pytest.mark.parametrize("move", [*PAPER_MOVES, "split/merge"])
@pytest.mark.parametrize("name", SETTINGS)
def test_each_label_move_alone_keeps_the_posterior(name, move, draws):
    assert p_value_after(move, *setting(name), draws) > 1e-3


def test_the_ratio_as_printed_in_the_paper_fails():
    class WithoutTheLabelsPrior(CollapsedMixture):
        def log_G_factor(self, n):
            return self.log_prior_G

    model, posterior = setting("paper's prior")
    wrong = replace(model, mixture=WithoutTheLabelsPrior(**vars(model.mixture)))
    assert p_value_after("eject/absorb", wrong, posterior, 3000) < 1e-9


@pytest.mark.parametrize("moves", [PAPER_MOVES, ["labels", "split/merge"]])
def test_the_moves_together_reach_the_posterior_of_G(moves):
    model, posterior = setting("paper's prior")
    draws = chain_at(model, SIX_POINTS, moves).run(60_000, 5, False)
    counted = np.bincount(draws["G"], minlength=7)[1:] / 60_000
    averaged = draws["occupancy"].mean(axis=0, dtype=float) @ model.mixture.G_given_occupied(6)
    assert counted == pytest.approx(marginal_of_G(posterior), abs=0.01)
    assert averaged[1:] == pytest.approx(marginal_of_G(posterior), abs=0.01)
