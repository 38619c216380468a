"""Where one chain stands."""

from pylpcm.sampler._core.memory cimport to_array
from pylpcm.sampler._core.rng cimport start_rng

import numpy as np


cdef class State(Owner):
    def __init__(self, model, Likelihood likelihood, PositionPrior prior, start):
        self.likelihood, self.prior = likelihood, prior
        self.n, self.d, self.stride = likelihood.n, likelihood.d, likelihood.stride
        self.Z = likelihood.padded(start.Z)
        self.can_shift = model.space.can_shift
        self.p, self.n_random = len(model.coefficients), len(model.random_effects)
        self.n_effects = model.n_effects
        if len(start.effects) != self.n_effects:
            raise ValueError("the start has another model's effects")
        self.effects = <double*>self.copy_of([*start.effects, 0], np.float64)
        self.beta_means = doubles(self, [c.mean for c in model.coefficients])
        self.beta_precisions = doubles(self, [1 / c.var for c in model.coefficients])
        self.random_shapes = doubles(self, [e.var_df / 2 for e in model.random_effects])
        self.random_rates = doubles(self, [e.var_df * e.var / 2 for e in model.random_effects])
        self.basis = basis = start.basis
        self.centre, self.shear = doubles(self, basis.centre), doubles(self, basis.shear)
        self.root, self.inverse_root = doubles(self, basis.root), doubles(self, basis.inverse_root)
        self.prior_information = doubles(self, basis.prior_information)
        self.random_information = doubles(self, basis.random_information)
        start_rng(&self.rng, start.rng)
        prior.attach(self.Z, self.stride, start, model.mixture.G_max)

    cdef void refresh(self) noexcept nogil:
        self.prior.refresh()
        if not self.is_summed:
            self.log_likelihood, self.is_summed = self.likelihood.total(self.Z, self.effects), True

    def set_labels(self, labels, int G):
        cdef int i
        self.prior.G = G
        for i in range(self.n):
            self.prior.labels[i] = labels[i]

    def variables(self):
        """Copies of the fields of a snapshot that describe the state."""
        return {
            "Z": self.likelihood.unpadded(self.Z),
            "effects": to_array(self.effects, self.n_effects, np.float64),
            "basis": self.basis,
            "G": self.prior.G,
            "labels": to_array(self.prior.labels, self.n, np.intc),
            "hyper": to_array(self.prior.hyper, self.prior.n_hyper, np.float64),
            "rng": to_array(self.rng.words, 4, np.uint64),
        }


cdef const double* doubles(State state, values) except NULL:
    return <double*>state.copy_of(values, np.float64)
