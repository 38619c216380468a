"""A small, tight cluster is born or dies, while the actors near it gather or spread out.

A close-knit group can shrink almost to a point at little cost in likelihood. But its members form
no cluster until they are close, and do not close up until they are a cluster. So the new cluster's
weight grows from 0 along a path, on which the actors in a ball around its site move (an annealed
reversible jump; Karagiannis and Andrieu 2013), and the other clusters give way. A death takes the
path backwards.
"""

from libc.math cimport INFINITY, exp, fabs, lgamma, log, log1p, sqrt
from libc.string cimport memcpy, memset

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.move cimport Move
from pylpcm.sampler._core.moves.explicit_mixture cimport (ExplicitMixture, Normal, density,
                                                          squared_distance)
from pylpcm.sampler._core.moves.sites cimport Sites
from pylpcm.sampler._core.rng cimport (accept, below, categorical, exponential, gamma_variate,
                                       normal, uniform)

import numpy as np

cdef double RADIUS = 2  # of the ball, in units of the linear predictor
cdef double MEAN_SD = 0.3  # of the cluster's mean about the site
# A path is given up if its gain falls this far below that at a weight of 0. The rule reads the same
# backwards, and ends most hopeless tries early.
cdef double DEEPEST_LOSS = 1.5
# So is one at whose foot the log prior of the cluster's mean is this much lower than at its top.
cdef double LARGEST_FALL = 3
cdef double BIRTHS = 0.6  # their share of the tries
cdef double MOST_TRIES = 20
# Below this total promise of the knots, sampling makes fewer tries, down to this share.
cdef double USEFUL_PROMISE = 0.3, LEAST_SHARE = 0.1

cdef enum:
    CANDIDATES = 8  # for a new cluster's precision


cdef class BirthDeath(Move):
    """A path has `stages`, in each of which every actor in the ball moves about once.

    Burn-in tunes the number of tries, so that a step makes about `effort` times n such moves.
    """

    cdef ExplicitMixture rest
    cdef Sites sites
    cdef const double* log_prior_G
    cdef const double* information
    cdef double* tries
    cdef double effort
    cdef int stages
    cdef long long updates

    cdef Normal cluster, proposed
    cdef double* site
    cdef int* ball
    cdef int n_ball
    cdef double* densities  # of the rest, at each actor in the ball
    cdef double* ratios  # of the cluster's density to that
    cdef double* proposed_ratios
    cdef double* shares  # each actor's chance of being a member, at the cluster's full weight
    cdef float* saved
    cdef float* old
    cdef float* new

    def __init__(self, Chain chain, double effort, int stages):
        super().__init__(chain)
        cdef int n = self.state.n, d = self.state.d
        self.rest, self.sites = ExplicitMixture(self.state), Sites(chain)
        self.log_prior_G = self.doubles(chain.model.mixture.log_prior_G)
        self.information = chain.tunable("position_information", np.ones(n))
        self.tries = chain.tunable("birth_tries", effort / 5)
        self.effort, self.stages = effort, stages
        self.cluster.mean = <double*>self.zeros(d, sizeof(double))
        self.proposed.mean = <double*>self.zeros(d, sizeof(double))
        self.site = <double*>self.zeros(d, sizeof(double))
        self.ball = <int*>self.zeros(n, sizeof(int))
        self.densities = <double*>self.zeros(n, sizeof(double))
        self.ratios = <double*>self.zeros(n, sizeof(double))
        self.proposed_ratios = <double*>self.zeros(n, sizeof(double))
        self.shares = <double*>self.zeros(n, sizeof(double))
        self.saved = <float*>self.zeros(d * self.state.stride, sizeof(float))
        self.old = <float*>self.zeros(d, sizeof(float))
        self.new = <float*>self.zeros(d, sizeof(float))

    cdef void step(self) noexcept nogil:
        cdef double wanted, share = max(self.sites.total_promise() / USEFUL_PROMISE, LEAST_SHARE)
        share = 1 if self.gain > 0 else min(share, 1.0)
        cdef int _try, tries = <int>(self.tries[0] * share + uniform(self.rng))
        self.updates = 0
        for _try in range(tries):
            if self.state.likelihood.stopped:
                break
            self.rest.draw(self.rng)
            if try_birth(self) if uniform(self.rng) < BIRTHS else try_death(self):
                self.rest.store(self.rng)
        if tries:
            wanted = min(self.effort * self.state.n * tries / (self.updates + 20.0), MOST_TRIES)
            # The harmonic mean is what keeps the mean cost to the effort.
            self.tries[0] /= 1 + self.gain / 2 * (self.tries[0] / wanted - 1)


cdef bint try_birth(BirthDeath move) noexcept nogil:
    cdef int k
    move.cluster.weight = move.sites.draw(move.site, move.rng)
    if move.rest.count == move.state.prior.G_max or move.cluster.weight >= move.sites.heaviest:
        return False
    for k in range(move.state.d):
        move.cluster.mean[k] = move.site[k] + MEAN_SD * normal(move.rng)
    cdef double at_foot = choose_precision(move, False)
    gather(move, move.rest.count)
    cdef double gain = anneal(move, True, INFINITY), of_site = 0
    if at_foot < log_prior_of_mean(move, &move.cluster) - LARGEST_FALL:
        gain = -INFINITY
    if gain > -INFINITY:
        gain += at_foot + log_odds_of_cluster(move)
        set_shares(move)
        swap_positions(move)
        of_site = move.sites.log_density(move.site, move.cluster.weight)
        swap_positions(move)
        if move.gain > 0:
            move.sites.learn(move.shares, exp(min(gain, 0.0) / 2))
    if not finish(move, accept(move.rng, gain - of_site)):
        return False
    move.rest.add(&move.cluster)
    return True


cdef bint try_death(BirthDeath move) noexcept nogil:
    cdef int k, g = below(move.rng, move.rest.count)
    if move.rest.count == move.rest.fewest or move.rest.components[g].weight >= move.sites.heaviest:
        return False
    move.rest.take_out(g, &move.cluster)
    for k in range(move.state.d):
        move.site[k] = move.cluster.mean[k] + MEAN_SD * normal(move.rng)
    gather(move, g)
    set_shares(move)
    cdef double odds = log_odds_of_cluster(move), allowance = exponential(move.rng) - odds
    cdef double lowest = log_prior_of_mean(move, &move.cluster) - LARGEST_FALL
    cdef double most = allowance - lowest + move.sites.highest_log_density() + 4 * (move.gain > 0)
    cdef double gain = anneal(move, False, most)
    cdef double at_foot = choose_precision(move, True) if gain > -INFINITY else -INFINITY
    if at_foot < lowest:
        return finish(move, False)
    gain += at_foot
    allowance += move.sites.log_density(move.site, move.cluster.weight)
    if move.gain > 0:
        move.sites.learn(move.shares, exp(-fabs(gain + odds) / 2))
    return finish(move, gain < allowance)


cdef inline double log_prior_of_mean(BirthDeath move, const Normal* cluster) noexcept nogil:
    return move.rest.log_prior_of_mean(cluster.mean, cluster.precision)


cdef double choose_precision(BirthDeath move, bint keeps) noexcept nogil:
    """Choose among draws from the prior, by how well they suit the cluster's mean.

    Return the log of their mean weight. With `keeps`, the cluster's own is one of them, and stays.
    """
    cdef double precisions[CANDIDATES]
    cdef double weights[CANDIDATES]
    cdef double total = 0
    cdef int at
    for at in range(CANDIDATES):
        precisions[at] = gamma_variate(move.rng, move.rest.shape, move.rest.rate)
        if keeps and at == 0:
            precisions[at] = move.cluster.precision
        weights[at] = exp(move.rest.log_prior_of_mean(move.cluster.mean, precisions[at]))
        total += weights[at]
    if not keeps:
        at = categorical(move.rng, weights, CANDIDATES)
        move.rest.set_precision(&move.cluster, precisions[at])
    return log(total / CANDIDATES)


cdef bint finish(BirthDeath move, bint accepted) noexcept nogil:
    move.tried += 1
    move.accepted += accepted
    if not accepted:
        memcpy(move.state.Z, move.saved, move.state.d * move.state.stride * sizeof(float))
    return accepted


cdef void swap_positions(BirthDeath move) noexcept nogil:
    """Exchange the ball's positions with those from before the path."""
    cdef int at, k
    cdef size_t place
    for k in range(move.state.d):
        for at in range(move.n_ball):
            place = k * move.state.stride + move.ball[at]
            move.state.Z[place], move.saved[place] = move.saved[place], move.state.Z[place]


cdef void set_shares(BirthDeath move) noexcept nogil:
    cdef double odds = move.cluster.weight / (1 - move.cluster.weight)
    cdef int at
    memset(move.shares, 0, move.state.n * sizeof(double))
    for at in range(move.n_ball):
        move.shares[move.ball[at]] = 1 - 1 / (1 + odds * move.ratios[at])


cdef double log_odds_of_cluster(BirthDeath move) noexcept nogil:
    """Return all of a birth's log ratio but for the path, the mean's prior and the site."""
    cdef int i, G = move.rest.count, d = move.state.d
    cdef size_t stride = move.state.stride
    cdef double own, w = move.cluster.weight, a = move.rest.collapsed.alpha
    cdef double total = move.log_prior_G[G + 1] - move.log_prior_G[G] + log((1 - BIRTHS) / BIRTHS)
    # The weight's prior is Beta(alpha, G alpha), here as a density of its logarithm.
    total += lgamma((G + 1) * a) - lgamma(G * a) - lgamma(a) + a * log(w) + (G * a - 1) * log1p(-w)
    for i in range(move.state.n):
        if not is_in_ball(move, move.state.Z + i, stride):
            own = density(&move.cluster, move.state.Z + i, stride, d)
            if own > 0:
                total += log1p(w / (1 - w) * own / move.rest.density(move.state.Z + i, stride))
    return total


cdef inline bint is_in_ball(BirthDeath move, const float* point, size_t stride) noexcept nogil:
    return squared_distance(point, stride, move.site, move.state.d) < RADIUS * RADIUS


cdef void gather(BirthDeath move, int dying) noexcept nogil:
    """Save the positions, list the actors in the ball, and hold the labels of the others.

    The last component has taken the label of the `dying` one.
    """
    cdef int g, i
    cdef size_t stride = move.state.stride
    cdef const float* point
    memcpy(move.saved, move.state.Z, move.state.d * stride * sizeof(float))
    move.n_ball = 0
    move.rest.release_all()
    for i in range(move.state.n):
        point, g = move.state.Z + i, move.state.prior.labels[i]
        if is_in_ball(move, point, stride):
            move.ball[move.n_ball] = i
            move.n_ball += 1
            continue
        if g == dying:
            g = move.rest.draw_label(point, stride, move.rest.density(point, stride), move.rng)
        move.rest.hold(point, stride, dying if g == move.rest.count else g)
    set_densities(move)
    move.updates += 20 + move.state.n // 10  # which a try costs besides


cdef void set_densities(BirthDeath move) noexcept nogil:
    cdef int at
    for at in range(move.n_ball):
        move.densities[at] = move.rest.density(move.state.Z + move.ball[at], move.state.stride)
    set_ratios(move, &move.cluster, move.ratios)


cdef void set_ratios(BirthDeath move, const Normal* cluster, double* ratios) noexcept nogil:
    cdef int at
    for at in range(move.n_ball):
        ratios[at] = density(
            cluster, move.state.Z + move.ball[at], move.state.stride, move.state.d
        ) / move.densities[at]


cdef double anneal(BirthDeath move, bint grows, double most) noexcept nogil:
    """Take the weight from 0 to the cluster's, or back. Return the gain of the way up.

    It is minus infinity for a path that is given up, as one with a gain above `most` may be.
    """
    cdef int _update, at, step, stage
    cdef double lower, upper, so_far = 0, highest = 0
    for step in range(move.stages):
        stage = step if grows else move.stages - 1 - step
        lower = move.cluster.weight * (<double>stage / move.stages) ** 2
        upper = move.cluster.weight * ((stage + 1.0) / move.stages) ** 2
        so_far += log_gain(move, move.ratios, upper) - log_gain(move, move.ratios, lower)
        highest = max(highest, so_far)
        if not (-DEEPEST_LOSS < so_far if grows else so_far < most + DEEPEST_LOSS):
            return -INFINITY
        for _update in range(move.n_ball + 3 if step < move.stages - 1 else 0):
            at = below(move.rng, move.n_ball + 3)
            if at < move.n_ball:
                update_actor(move, at, upper if grows else lower)
            elif at == move.n_ball:
                update_rest(move, upper if grows else lower)
            else:
                update_cluster(move, upper if grows else lower)
            move.updates += 1
    return so_far if grows or highest < so_far + DEEPEST_LOSS else -INFINITY


cdef double log_gain(BirthDeath move, const double* ratios, double weight) noexcept nogil:
    """Return what the cluster adds to the positions' log density, leaving out its tails."""
    cdef double total = move.state.n * log1p(-weight), odds = weight / (1 - weight), product = 1
    cdef int at
    for at in range(move.n_ball):
        product *= 1 + odds * ratios[at]
        if product > 1e100:
            total, product = total + log(product), 1
    return total + log(product)


cdef void update_actor(BirthDeath move, int at, double weight) noexcept nogil:
    """Propose a place in the cluster or a step of a random walk, with equal chances."""
    cdef int k, i = move.ball[at], d = move.state.d
    cdef float* Z = move.state.Z + i
    cdef size_t stride = move.state.stride
    cdef Normal walk
    move.rest.set_precision(&walk, (move.information[i] + 0.5) / 2)
    cdef bint enters = uniform(move.rng) < 0.5
    cdef double square = 0, sd = 1 / sqrt(move.cluster.precision if enters else walk.precision)
    for k in range(d):
        move.old[k] = Z[k * stride]
        move.new[k] = (move.cluster.mean[k] if enters else move.old[k]) + sd * normal(move.rng)
        square += (move.new[k] - move.old[k]) ** 2
    if not is_in_ball(move, move.new, 1):
        return
    cdef double odds = weight / (1 - weight)
    cdef double of_walk = walk.peak * exp(-walk.precision * square / 2)
    cdef double own = density(&move.cluster, move.new, 1, d), rest = move.rest.density(move.new, 1)
    cdef double old_own = move.ratios[at] * move.densities[at]
    cdef double ratio = (rest + odds * own) / (move.densities[at] + odds * old_own)
    cdef double change = move.state.likelihood.change(
        move.state.Z, move.state.effects, i, move.old, move.new
    )
    if accept(move.rng, change + log(ratio * (of_walk + old_own) / (of_walk + own))):
        for k in range(d):
            Z[k * stride] = move.new[k]
        move.densities[at], move.ratios[at] = rest, own / rest


cdef void update_cluster(BirthDeath move, double weight) noexcept nogil:
    """Take a step of a random walk in the cluster's mean and log precision."""
    cdef Normal* old = &move.cluster
    cdef Normal* new = &move.proposed
    cdef double step = 0.5 * normal(move.rng)
    cdef int k
    new.weight = old.weight
    move.rest.set_precision(new, old.precision * exp(step))
    cdef double log_ratio = move.rest.shape * step
    log_ratio -= move.rest.rate * (new.precision - old.precision)
    for k in range(move.state.d):
        new.mean[k] = old.mean[k] + 0.1 * normal(move.rng)
        log_ratio += ((old.mean[k] - move.site[k]) / MEAN_SD) ** 2 / 2
        log_ratio -= ((new.mean[k] - move.site[k]) / MEAN_SD) ** 2 / 2
    log_ratio += log_prior_of_mean(move, new) - log_prior_of_mean(move, old)
    set_ratios(move, new, move.proposed_ratios)
    log_ratio += log_gain(move, move.proposed_ratios, weight) - log_gain(move, move.ratios, weight)
    if accept(move.rng, log_ratio):
        move.cluster, move.proposed = move.proposed, move.cluster
        move.ratios, move.proposed_ratios = move.proposed_ratios, move.ratios


cdef void update_rest(BirthDeath move, double weight) noexcept nogil:
    """Draw the other clusters anew, by way of the labels of the actors in the ball."""
    cdef double odds = weight / (1 - weight)
    cdef size_t stride = move.state.stride
    cdef const float* point
    cdef int at, g
    for at in range(move.n_ball):
        if uniform(move.rng) * (1 + odds * move.ratios[at]) < 1:
            point = move.state.Z + move.ball[at]
            g = move.rest.draw_label(point, stride, move.densities[at], move.rng)
            move.rest.count_in(point, stride, g)
    move.rest.update(&move.cluster, move.rng)
    set_densities(move)
