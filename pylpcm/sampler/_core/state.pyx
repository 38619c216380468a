"""Where one chain stands."""

from pylpcm.sampler._core.memory cimport to_array
from pylpcm.sampler._core.rng cimport start_rng

import numpy as np


cdef class State(Owner):
    def __init__(self, model, Likelihood likelihood, PositionPrior prior, start):
        self.likelihood, self.prior = likelihood, prior
        self.n, self.d, self.stride = likelihood.n, likelihood.d, likelihood.stride
        self.Z = likelihood.padded(start.Z)
        self.beta = start.beta
        self.has_intercept = len(model.coefficients) > 0
        if self.has_intercept:
            self.beta_mean = model.coefficients[0].mean
            self.beta_precision = 1 / model.coefficients[0].var
        start_rng(&self.rng, start.rng)
        prior.attach(self.Z, self.stride, start, model.mixture.G_max)

    cdef void refresh(self) noexcept nogil:
        self.prior.refresh()
        self.log_likelihood = self.likelihood.total(self.Z, self.beta)

    def set_labels(self, labels, int G):
        cdef int i
        self.prior.G = G
        for i in range(self.n):
            self.prior.labels[i] = labels[i]

    def variables(self):
        """Copies of the fields of a snapshot that describe the state."""
        return {
            "Z": self.likelihood.unpadded(self.Z),
            "beta": self.beta,
            "G": self.prior.G,
            "labels": to_array(self.prior.labels, self.n, np.intc),
            "hyper": to_array(self.prior.hyper, self.prior.n_hyper, np.float64),
            "rng": to_array(self.rng.words, 4, np.uint64),
        }
