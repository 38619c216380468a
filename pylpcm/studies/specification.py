"""A formula with its data, from which a comparison makes the model for each G."""

import warnings
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from pylpcm.errors import DataWarning
from pylpcm.formula import Formula, parse
from pylpcm.model import Model, Prior, Scope, build_model
from pylpcm.network import Network


@dataclass(frozen=True, eq=False)
class Specification:
    """`options` are `ergmm`'s response, family and fam_par."""

    formula: Formula
    scope: Scope
    options: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def plain(cls, network: Network, d: int) -> "Specification":
        return cls(parse(f"network ~ euclidean(d={d})"), Scope(network))

    @cached_property
    def as_written(self) -> Model:
        """Only this gives the warnings about the data."""
        return build_model(self.formula, self.scope, **self.options)

    def model(self, G: int | str, prior: Prior | None = None) -> Model:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DataWarning)
            return build_model(self.formula, self.scope, **self.options, prior=prior, G=G)
