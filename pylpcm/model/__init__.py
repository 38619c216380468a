"""From a formula, a network and a prior to a Model of plain numbers."""

from pylpcm.model.build import build_model
from pylpcm.model.mixtures.collapsed import AdaptiveMixture, CollapsedMixture
from pylpcm.model.mixtures.latentnet import LatentnetMixture
from pylpcm.model.model import Coefficient, Model
from pylpcm.model.priors import Prior, adaptive_prior, collapsed_prior, ergmm_prior
from pylpcm.model.scope import Scope

__all__ = [
    "AdaptiveMixture",
    "Coefficient",
    "CollapsedMixture",
    "LatentnetMixture",
    "Model",
    "Prior",
    "Scope",
    "adaptive_prior",
    "build_model",
    "collapsed_prior",
    "ergmm_prior",
]
