"""Carry actors with few ties to the clusters that their partners suggest.

Such an actor suits several clusters, and no trajectory crosses the crowd between them. Choosing the
cluster reads only its ties, and most choose to stay. Only the rest cost an exact row.
"""

from libc.math cimport INFINITY, exp, sqrt
from libc.string cimport memcpy, memset

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.move cimport Move, decide
from pylpcm.sampler._core.moves.like_place cimport carry, change_if_carried
from pylpcm.sampler._core.priors.collapsed cimport Collapsed
from pylpcm.sampler._core.priors.prior cimport Clusters
from pylpcm.sampler._core.rng cimport accept, below, categorical

import numpy as np

# A fixed number of exact rows in a step keeps a sweep's cost in proportion to the actors.
cdef double ROWS = 200, MOST_SCANS = 2
# Where fewer proposals than this are accepted, hardly anyone is in doubt and the rows are cut.
cdef double USEFUL_ACCEPTANCE = 0.1
# A guess that overrates a cluster gets a good move there refused, so guesses are cut to this share.
cdef double TRUST = 0.7


cdef class Migration(Move):
    """It moves the actors with at most `most_partners`, and tunes the number of tries in a step.

    The tries are reversible under the exact likelihood. An approximate one then accepts or refuses
    them all together, by the change in its error (Liu 2001).
    """

    cdef Collapsed mixture
    cdef bint approximate
    cdef double* tries
    cdef int n_migrants
    cdef const int* migrants
    cdef const int* starts
    cdef const int* partners
    cdef const double* degrees  # of all actors

    # For each cluster, and `apart` for each pair.
    cdef double* apart  # a typical distance between their members
    cdef double* tie_ends
    cdef double* guesses  # a guess at an actor's log-likelihood there
    cdef double* weights

    cdef float* old
    cdef float* new
    cdef float* Z_before
    cdef int* labels_before

    def __init__(self, Chain chain, int most_partners, bint approximate):
        super().__init__(chain)
        partners = chain.model.responses.partners
        degrees = np.diff(partners.indptr)
        migrants = np.flatnonzero(degrees <= most_partners)
        ties = partners[migrants]
        self.tries = chain.tunable("migration_tries", min(ROWS, MOST_SCANS * len(migrants)))
        self.mixture, self.approximate = <Collapsed?>self.state.prior, approximate
        cdef size_t G_max = self.mixture.G_max
        self.n_migrants, self.migrants = len(migrants), <int*>self.copy_of(migrants, np.intc)
        self.starts = <int*>self.copy_of(ties.indptr, np.intc)
        self.partners = <int*>self.copy_of(ties.indices, np.intc)
        self.degrees = self.doubles(degrees)
        self.apart = <double*>self.zeros(G_max * G_max, sizeof(double))
        self.tie_ends = <double*>self.zeros(G_max, sizeof(double))
        self.guesses = <double*>self.zeros(G_max, sizeof(double))
        self.weights = <double*>self.zeros(G_max, sizeof(double))
        self.old = <float*>self.zeros(self.state.d, sizeof(float))
        self.new = <float*>self.zeros(self.state.d, sizeof(float))
        self.Z_before = <float*>self.zeros(self.state.d * self.state.stride, sizeof(float))
        self.labels_before = <int*>self.zeros(self.state.n, sizeof(int))

    cdef void step(self) noexcept nogil:
        if self.mixture.G < 2 or not self.n_migrants:
            return
        cdef size_t Z_bytes = self.state.d * self.state.stride * sizeof(float)
        cdef long long tried = self.tried, accepted = self.accepted
        cdef double total, before = self.state.log_likelihood
        cdef bint was_summed = self.state.is_summed
        cdef int _try
        if self.approximate:
            memcpy(self.Z_before, self.state.Z, Z_bytes)
            memcpy(self.labels_before, self.mixture.labels, self.state.n * sizeof(int))
        self.mixture.draw_clusters(self.rng)
        describe_clusters(self, self.mixture)
        for _try in range(<int>min(self.tries[0], MOST_SCANS * self.n_migrants)):
            if not self.state.likelihood.stopped:
                migrate(self, self.mixture, below(self.rng, self.n_migrants))

        if self.approximate and self.accepted > accepted:
            total = self.state.likelihood.total(self.state.Z, self.state.effects)
            if accept(self.rng, total - self.state.log_likelihood):
                self.state.log_likelihood, self.state.is_summed = total, True
            else:
                memcpy(self.state.Z, self.Z_before, Z_bytes)
                memcpy(self.mixture.labels, self.labels_before, self.state.n * sizeof(int))
                self.state.log_likelihood, self.state.is_summed = before, was_summed
                self.accepted = accepted
        self.mixture.adopt_changes()
        cdef double acceptance = (self.accepted + 1.0) / (self.tried + 1)
        cdef double rows = max(ROWS * min(acceptance / USEFUL_ACCEPTANCE, 1.0) ** 2, 5.0)
        cdef double wanted = self.tries[0] * min(rows / (self.tried - tried + 1), 2.0)
        self.tries[0] += self.gain * (min(wanted, MOST_SCANS * self.n_migrants) - self.tries[0])


cdef void describe_clusters(Migration move, Collapsed mixture) noexcept nogil:
    cdef const Clusters* clusters = &mixture.clusters
    cdef int g, h, i, k, d = mixture.d
    cdef double square
    for g in range(mixture.G):
        for h in range(mixture.G):
            square = d / 2.0 * (1 / clusters.precisions[g] + 1 / clusters.precisions[h])
            for k in range(d):
                square += (clusters.means[g * d + k] - clusters.means[h * d + k]) ** 2
            move.apart[g * mixture.G + h] = sqrt(square)
    memset(move.tie_ends, 0, mixture.G * sizeof(double))
    for i in range(mixture.n):
        move.tie_ends[mixture.labels[i]] += move.degrees[i]


cdef void migrate(Migration move, Collapsed mixture, int migrant) noexcept nogil:
    cdef int i = move.migrants[migrant], g = mixture.labels[i]
    cdef int h = suggested_cluster(move, mixture, migrant)
    if h == g:
        return
    # The sizes of the clusters cancel between the prior and the proposal.
    cdef double change = change_if_carried(move.state, i, h, move.old, move.new)
    if decide(move, change - move.guesses[h] + move.guesses[g]):
        carry(move.state, i, h, move.new, change)
        move.tie_ends[g] -= move.degrees[i]
        move.tie_ends[h] += move.degrees[i]


cdef int suggested_cluster(Migration move, Collapsed mixture, int migrant) noexcept nogil:
    """Propose a cluster, by chances that depend on the other actors alone."""
    cdef int at, h, i = move.migrants[migrant], own = mixture.labels[i], G = mixture.G
    cdef double others, top = -INFINITY
    cdef const double* apart
    for h in range(G):
        # In a sparse network the non-ties cost about as much as a member has ties.
        others = mixture.sizes[h] - (h == own)
        move.guesses[h] = ((h == own) * move.degrees[i] - move.tie_ends[h]) / max(others, 1.0)
        move.weights[h] = others + mixture.alpha
    for at in range(move.starts[migrant], move.starts[migrant + 1]):
        apart = move.apart + mixture.labels[move.partners[at]] * G
        for h in range(G):
            move.guesses[h] -= apart[h]
    for h in range(G):
        move.guesses[h] *= TRUST
        top = max(top, move.guesses[h])
    for h in range(G):
        move.weights[h] *= exp(move.guesses[h] - top)
    return categorical(move.rng, move.weights, G)
