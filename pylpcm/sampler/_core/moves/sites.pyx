"""The proposals that sites.pxd describes."""

from libc.math cimport M_PI, exp, log, sqrt
from libc.string cimport memcpy

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.moves.explicit_mixture cimport squared_distance
from pylpcm.sampler._core.rng cimport below, categorical, normal, uniform

import numpy as np

cdef int KNOTS = 12
cdef double AT_RANDOM = 0.3  # the share of sites that are at a random actor
cdef double FEWEST_MEMBERS = 4, MOST_MEMBERS = 60
cdef double SITE_SD = 0.35, LOG_WEIGHT_SD = 0.35


cdef class Sites(Owner):
    def __init__(self, Chain chain):
        cdef int n = chain.state.n
        self.state, self.heaviest = chain.state, min(MOST_MEMBERS / n, 0.5)
        self.lightest = min(FEWEST_MEMBERS / n, self.heaviest / 4)
        first = np.arange(n) == np.linspace(0, n - 1, KNOTS).astype(int)[:, None]
        self.members = chain.tunable("knot_members", first.ravel())
        self.promise = chain.tunable("knot_promise", np.full(KNOTS, 1e-4))
        self.middle = <double*>self.zeros(chain.state.d, sizeof(double))

    cdef double draw(self, double* site, Rng* rng) noexcept nogil:
        cdef int i, k
        cdef double weight
        if uniform(rng) < AT_RANDOM:
            i = below(rng, self.state.n)
            for k in range(self.state.d):
                self.middle[k] = self.state.Z[k * self.state.stride + i]
            weight = self.lightest * (self.heaviest / self.lightest) ** uniform(rng)
        else:
            weight = locate(self, categorical(rng, self.promise, KNOTS))
            weight *= exp(LOG_WEIGHT_SD * normal(rng))
        for k in range(self.state.d):
            site[k] = self.middle[k] + SITE_SD * normal(rng)
        return weight

    cdef double log_density(self, const double* site, double weight) noexcept nogil:
        cdef double square, at_actors = 0, at_knots = 0
        cdef int i, k, knot, d = self.state.d
        for i in range(self.state.n if self.lightest < weight < self.heaviest else 0):
            square = squared_distance(self.state.Z + i, self.state.stride, site, d) / SITE_SD ** 2
            at_actors += exp(-square / 2) if square < 200 else 0
        for knot in range(KNOTS):
            square = (log(weight / locate(self, knot)) / LOG_WEIGHT_SD) ** 2
            for k in range(d):
                square += ((site[k] - self.middle[k]) / SITE_SD) ** 2
            at_knots += self.promise[knot] * exp(-square / 2)
        at_actors *= AT_RANDOM / self.state.n / log(self.heaviest / self.lightest)
        at_knots *= (1 - AT_RANDOM) / self.total_promise() / (sqrt(2 * M_PI) * LOG_WEIGHT_SD)
        return log(at_actors + at_knots) - d * log(sqrt(2 * M_PI) * SITE_SD)

    cdef double highest_log_density(self) noexcept nogil:
        return -log(sqrt(2 * M_PI) * LOG_WEIGHT_SD) - self.state.d * log(sqrt(2 * M_PI) * SITE_SD)

    cdef void learn(self, const double* shares, double promise) noexcept nogil:
        cdef int i, knot, weakest = 0, n = self.state.n
        cdef double both, either, step
        cdef double* members
        for knot in range(KNOTS):
            members, both, either = self.members + knot * n, 0, 0
            for i in range(n):
                both += min(shares[i], members[i])
                either += max(shares[i], members[i])
            if both > 0.35 * either:
                step = promise / (promise + 2 * self.promise[knot])
                for i in range(n):
                    members[i] += step * (shares[i] - members[i])
                # It falls slowly, since no birth can succeed while the knot is a cluster already.
                step = 0.5 if promise > self.promise[knot] else 0.03
                self.promise[knot] += step * (promise - self.promise[knot])
                return
            if self.promise[knot] < self.promise[weakest]:
                weakest = knot
        if promise / 2 > self.promise[weakest]:
            self.promise[weakest] = promise / 2
            memcpy(self.members + weakest * n, shares, n * sizeof(double))

    cdef double total_promise(self) noexcept nogil:
        cdef double total = 0
        cdef int knot
        for knot in range(KNOTS):
            total += self.promise[knot]
        return total


cdef double locate(Sites sites, int knot) noexcept nogil:
    """Set `middle` to the mean position of a knot's members, and return its likely weight."""
    cdef const double* members = sites.members + knot * sites.state.n
    cdef double total, size = 1e-9
    cdef int i, k
    for i in range(sites.state.n):
        size += members[i]
    for k in range(sites.state.d):
        total = 0
        for i in range(sites.state.n):
            total += members[i] * sites.state.Z[k * sites.state.stride + i]
        sites.middle[k] = total / size
    return (size + 2) / (sites.state.n + 4)
