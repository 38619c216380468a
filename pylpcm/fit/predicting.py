"""What a fit predicts: expected values, simulated networks, and how well they match the data."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from pylpcm.errors import InputError
from pylpcm.fit.estimating import Estimating
from pylpcm.fit.gof import GoodnessOfFit, goodness_of_fit
from pylpcm.fit.options import checked_seed
from pylpcm.model import Model, checks
from pylpcm.model.covariates import Actors
from pylpcm.model.dyad_matrices import MOST_ACTORS
from pylpcm.model.given import read_given
from pylpcm.model.predictor import Point
from pylpcm.network import Network
from pylpcm.network.draft import positions
from pylpcm.network.messages import examples, quote
from pylpcm.posterior.prediction import Parameters, expected_matrix, expected_values
from pylpcm.posterior.simulation import complete_from_prior, draw_network
from pylpcm.posterior.sizes import check_predictions

MOST_SIMULATIONS = 100_000
Source = Callable[[np.random.Generator], Point]


class Predicting(Estimating):
    def predict(self, type: Any = "post", *, G: int | None = None, pairs: Any = None) -> Any:
        """Each dyad's expected value, which for binary ties is the probability of a tie.

        Parameters
        ----------
        type
            "post" averages over the draws, and so over G unless one is named. Or one set of
            parameters: "mkl", "mle", "pmode", "pmean", "start", a draw's number from 1, or a dict.
        pairs
            Only these dyads: pairs of actors' names, as a list, an array of two columns or a
            DataFrame with `from` and `to`.

        Returns an n x n DataFrame with senders as rows and NaN where there is no dyad, or for
        `pairs` a Series. Unobserved dyads are predicted like any other.
        """
        model, names = self._model, self.network.names
        ends = None if pairs is None else _dyads(model, pairs)
        if ends is None and len(names) > MOST_ACTORS:
            raise InputError(
                f"This network is too large for a whole matrix: it has {len(names):,} actors, and "
                f"the limit is {MOST_ACTORS:,}. Give pairs."
            )
        if isinstance(type, str) and type == "post":
            draws = self._parameters(G)
        else:
            point = self._point("type", type, G, ("post",))
            draws = {name: np.asarray(values)[None] for name, values in point.items()}
        if ends is None:
            check_predictions(model, len(draws["beta"]))
            matrix = expected_matrix(model, draws)
            return pd.DataFrame(matrix, names.rename("from"), names.rename("to"), copy=False)
        index = pd.MultiIndex.from_arrays([names[end] for end in ends], names=["from", "to"])
        values = expected_values(model, draws, *model.responses.ordered(*ends))
        return pd.Series(values, index, name="expected")

    def simulate(
        self, nsim: int = 1, seed: int | None = None, *, G: int | None = None, par: Any = None
    ) -> Network | list[Network]:
        """A Network on the same actors from a random draw, or a list of `nsim` if that is above 1.

        Draws span every G unless one is named. With `par`, a dict or an estimate, the parameters
        are those, and what it lacks is drawn from the prior.
        """
        if par is None:
            return simulate_from(self._model, self._random_draw(G), nsim, seed)
        if G is not None:
            raise InputError("par already holds the parameters. Leave G out.")
        return simulate_from(self._model, from_prior(self._model, par), nsim, seed)

    def gof(
        self,
        nsim: int | None = None,
        GOF: Any = None,
        *,
        G: int | None = None,
        threshold: float | None = None,
        seed: int | None = None,
    ) -> GoodnessOfFit:
        """Set the network's statistics beside those of `nsim` networks from the posterior.

        Parameters
        ----------
        nsim
            By default 100, or as few as 20 of a large network.
        GOF
            The statistics, as a list or as in "~ degree + distance": degree, idegree, odegree,
            b1degree, b2degree, distance, espartners, dspartners, b1dspartners, b2dspartners,
            triadcensus, values and model. By default, those that suit the network.
        G
            Use only the draws with that many clusters.
        threshold
            A tie is a value above this: by default 0, or the mean for the normal family.

        Dyads that were not observed are left out of the simulated networks too.
        """
        nsim = None if nsim is None else checks.whole("nsim", nsim, 1, MOST_SIMULATIONS)
        rng = np.random.default_rng(checked_seed(seed))
        return goodness_of_fit(self._model, self._random_draw(G), nsim, GOF, threshold, rng)

    def _parameters(self, G: int | None) -> Parameters:
        return (self.sample if G is None else self._given(G))._parameters()

    def _random_draw(self, G: int | None) -> Source:
        draws = self._parameters(G)

        def draw(rng: np.random.Generator) -> Point:
            row = rng.integers(len(draws["beta"]))
            return {name: values[row] for name, values in draws.items()}

        return draw


def from_prior(model: Model, par: Any) -> Source:
    given = read_given("par", par, model)
    return lambda rng: complete_from_prior(model, given, rng)


def simulate_from(model: Model, source: Source, nsim: Any, seed: Any) -> Network | list[Network]:
    nsim = checks.whole("nsim", nsim, 1, MOST_SIMULATIONS)
    rng = np.random.default_rng(checked_seed(seed))
    networks = [draw_network(model, source(rng), rng) for _ in range(nsim)]
    return networks if nsim > 1 else networks[0]


def _dyads(model: Model, pairs: Any) -> tuple[Actors, Actors]:
    names = model.network.names
    try:
        codes, wanted = _ends_in_turn(pairs).factorize(use_na_sentinel=False)
    except TypeError:
        example = tuple(names[[0, -1]].tolist())
        raise checks.refusal("pairs", f"pairs of actors' names, as in [{example}]", pairs) from None
    found = positions(pd.Index(wanted), names)
    if (found < 0).any():
        raise InputError(
            f"pairs names {examples(wanted[found < 0])}, but the actors are {examples(names)}."
        )
    i, j = found[codes].reshape(-1, 2).T
    if not (possible := model.responses.is_dyad(i, j)).all():
        first, second = (quote(names[end[~possible][0]]) for end in (i, j))
        why = "are in the same mode" if model.responses.first_mode else "are one actor"
        raise InputError(
            f"{first} and {second} {why}, so the model has no such dyad. Leave it out."
        )
    return i, j


def _ends_in_turn(pairs: Any) -> pd.Series:
    """Each pair's two names, one after the other. What holds no pairs raises a TypeError."""
    if isinstance(pairs, pd.DataFrame):
        pairs = (pairs[["from", "to"]] if {"from", "to"} <= set(pairs) else pairs).to_numpy(object)
    if isinstance(pairs, np.ndarray) and pairs.shape[1:] == (2,):
        return pd.Series(np.ravel(pairs), dtype=object)
    rows = [() if isinstance(pair, str) else tuple(pair) for pair in pairs]
    if any(len(row) != 2 for row in rows):
        raise TypeError
    return pd.Series([name for row in rows for name in row], dtype=object)
