"""One chain's parameters."""

from pylpcm.sampler._core.memory cimport from_array, to_array

import numpy as np


cdef class State(Owner):
    def __init__(self, model, Likelihood likelihood, PositionPrior prior, parameters):
        self.likelihood, self.prior = likelihood, prior
        self.n, self.d, self.stride = likelihood.n, likelihood.d, likelihood.stride
        self.can_shift = model.space.can_shift
        self.p, self.n_random = len(model.coefficients), len(model.random_effects)
        self.n_effects = model.n_effects
        self.Z = <float*>self.zeros(self.d * self.stride, sizeof(float))
        self.effects = <double*>self.zeros(self.n_effects + 1, sizeof(double))
        self.beta_means = self.doubles([c.mean for c in model.coefficients])
        self.beta_precisions = self.doubles([1 / c.var for c in model.coefficients])
        self.random_shapes = self.doubles([e.var_df / 2 for e in model.random_effects])
        self.random_rates = self.doubles([e.var_df * e.var / 2 for e in model.random_effects])
        prior.attach(self.Z, self.stride, parameters, model.mixture.G_max)
        if self.d and not prior.clusters.shape > 0:
            raise ValueError("a prior on positions must set `clusters.shape`: see prior.pxd")
        self.set_parameters(parameters)

    cdef void refresh(self) noexcept nogil:
        self.prior.refresh()
        if not self.is_summed:
            self.log_likelihood, self.is_summed = self.likelihood.total(self.Z, self.effects), True

    def set_parameters(self, parameters):
        """Take up these `Parameters`, for example another chain's."""
        if parameters.G > self.prior.G_max:
            raise ValueError(f"G is {parameters.G}, but the model allows {self.prior.G_max}")
        for k in range(self.d):
            from_array(self.Z + <size_t>k * self.stride, self.n, np.float32, parameters.Z[:, k])
        from_array(self.effects, self.n_effects, np.float64, parameters.effects)
        from_array(self.prior.labels, self.n, np.intc, parameters.labels)
        from_array(self.prior.hyper, self.prior.n_hyper, np.float64, parameters.hyper)
        self.prior.G, self.kinetic_energy = parameters.G, parameters.kinetic_energy
        self.is_summed = False
        self.prior.hyper_changed()

    def parameters(self):
        """Return copies of the fields of `Parameters`."""
        return {
            "Z": self.likelihood.unpadded(self.Z),
            "effects": to_array(self.effects, self.n_effects, np.float64),
            "G": self.prior.G,
            "labels": to_array(self.prior.labels, self.n, np.intc),
            "hyper": to_array(self.prior.hyper, self.prior.n_hyper, np.float64),
            "kinetic_energy": self.kinetic_energy,
        }
