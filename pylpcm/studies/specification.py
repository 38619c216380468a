"""What a method is asked to fit, and the model that this gives for each G."""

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
    """A formula and its data. `options` are `ergmm`'s response, family and fam_par."""

    formula: Formula
    scope: Scope
    options: dict[str, Any] = field(default_factory=dict)

    @classmethod
    def plain(cls, network: Network, d: int) -> "Specification":
        return cls(parse(f"network ~ euclidean(d={d})"), Scope(network))

    @cached_property
    def as_written(self) -> Model:
        """The model with the formula's own G. Only building this one warns about the data."""
        return build_model(self.formula, self.scope, **self.options)

    def model(self, G: int | str, prior: Prior | None = None) -> Model:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DataWarning)
            return build_model(self.formula, self.scope, **self.options, prior=prior, G=G)


@dataclass(frozen=True, eq=False)
class Task:
    """A network and the values of G to score. Without a specification, the model is plain."""

    network: Network
    G: tuple[int, ...]
    d: int
    seed: int
    specification: Specification | None = None

    def model(self, G: int | str, prior: Prior | None) -> Model:
        if self.specification:
            return self.specification.model(G, prior)
        plain = Specification.plain(self.network, self.d)
        return build_model(plain.formula, plain.scope, prior=prior, G=G)
