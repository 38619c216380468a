"""Covariates that mark the pairs who share an attribute, as groups of actors.

A match adds its coefficient to a pair's predictor. So the cost of all pairs is their cost without
it, plus for each group its pairs' cost with the coefficient, less their cost without. Where two
attributes match, the actors who share both are a group too, whose costs with both, either and
neither coefficient count by inclusion and exclusion.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pylpcm.model.covariates import Actors, Array, design
from pylpcm.model.model import Model

# The groups' sums take three to this power times the work of one.
MOST_MATCHES = 3
# Up to so many members, summing a group's pairs one by one is about as quick as a mesh.
LARGEST_LISTED_GROUP = 256


@dataclass(frozen=True, eq=False)
class Groups:
    """The groups' `members` and the `columns` of their coefficients, each group from its start.

    on_mesh            whether each group's pairs are summed on the mesh
    matched_ties       for each of the model's coefficients, the ties that it marks
    unobserved_design  (unobserved dyad, covariate of pairs)
    """

    starts: NDArray[np.int64]
    members: Actors
    column_starts: NDArray[np.int64]
    columns: NDArray[np.int64]
    on_mesh: NDArray[np.bool_]
    matched_ties: Array
    unobserved_design: Array

    def largest_shift(self, beta: Array) -> float:
        """Return the most that the coefficients add to a pair on the mesh."""
        shifts = np.add.reduceat(np.r_[np.maximum(beta[self.columns], 0), 0], self.column_starts)
        return float(shifts[:-1][self.on_mesh].max(initial=0))


def most_matches(model: Model) -> int:
    """Count the covariates that can mark one actor's pairs, if all of them mark matches."""
    marked = [x.groups >= 0 for x in model.covariates if x.groups is not None]
    return int(np.sum(marked, axis=0).max(initial=0))


def groups_of(model: Model) -> Groups | None:
    """List the groups, or return None if the model has no covariate that marks matches."""
    labels = {c: x.groups for c, x in enumerate(model.covariates) if x.groups is not None}
    if not labels:
        return None
    found = list(_groups(np.arange(model.responses.n), (), labels))
    sizes, widths = (np.array([len(group[k]) for group in found], np.int64) for k in (0, 1))
    matched_ties, marks = np.zeros(len(model.covariates)), [model.covariates[c] for c in labels]
    matched_ties[list(labels)] = [x.at(*model.responses.pairs.T).sum() for x in marks]
    return Groups(
        np.r_[0, sizes.cumsum()],
        np.concatenate([np.empty(0, int), *(members for members, _ in found)]),
        np.r_[0, widths.cumsum()],
        np.array([c for _, columns in found for c in columns], np.int64),
        sizes > LARGEST_LISTED_GROUP,
        matched_ties,
        design(marks, *model.responses.unobserved.T),
    )


def _groups(
    actors: Actors, shared: tuple[int, ...], labels: dict[int, Any]
) -> Iterator[tuple[Actors, tuple[int, ...]]]:
    """Yield the groups among actors who match on the `shared` covariates, and on later ones."""
    for c in (c for c in labels if c > max(shared, default=-1)):
        marked = actors[labels[c][actors] >= 0]
        marked = marked[np.argsort(labels[c][marked], kind="stable")]
        for members in np.split(marked, np.flatnonzero(np.diff(labels[c][marked])) + 1):
            if len(members) > 1:
                yield members, (*shared, c)
                yield from _groups(members, (*shared, c), labels)
