"""The distributions of a dyad's value. Those that latentnet has go by its names."""

from pylpcm.model.families.binomial import Binomial
from pylpcm.model.families.choice import NAMES, find_family
from pylpcm.model.families.family import Family, Given, Link
from pylpcm.model.families.hurdle import Hurdle, HurdleLogNormal, HurdleNegativeBinomial
from pylpcm.model.families.negative_binomial import NegativeBinomial
from pylpcm.model.families.normal import Normal
from pylpcm.model.families.ordinal import Ordinal
from pylpcm.model.families.poisson import Poisson
from pylpcm.model.families.valued import ValuedFamily

__all__ = [
    "NAMES",
    "Binomial",
    "Family",
    "Given",
    "Hurdle",
    "HurdleLogNormal",
    "HurdleNegativeBinomial",
    "Link",
    "NegativeBinomial",
    "Normal",
    "Ordinal",
    "Poisson",
    "ValuedFamily",
    "find_family",
]
