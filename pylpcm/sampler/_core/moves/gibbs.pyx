"""Draws each actor's label from its conditional in the collapsed mixture.

Most actors stay where they are. Bounds on the weights, which need no logarithm, usually show
that the uniform draw will say so, and then the weights themselves are not worked out.
"""

from libc.math cimport INFINITY, exp

from pylpcm.sampler._core.collapsed cimport (Collapsed, count_in, score_of, score_with, shape_of,
                                             spread)
from pylpcm.sampler._core.move cimport Move
from pylpcm.sampler._core.prior cimport coordinate
from pylpcm.sampler._core.rng cimport uniform
from pylpcm.sampler._core.state cimport State


cdef struct Weight:
    # A component's weight for an actor at squared distance D from its centre. It is
    # peak (1 + slope D)^-power for an outsider, and peak (1 - slope D)^power for a member.
    double peak, slope, power


cdef class LabelGibbs(Move):
    cdef Collapsed mixture
    cdef Weight* outsider
    cdef Weight* member
    cdef double* centres
    cdef double* changed  # each component's score, were the actor to join or leave it
    cdef double* weights

    def __init__(self, State state):
        super().__init__(state)
        self.mixture = <Collapsed?>state.prior
        cdef int G_max = self.mixture.G_max
        self.outsider = <Weight*>self.zeros(G_max, sizeof(Weight))
        self.member = <Weight*>self.zeros(G_max, sizeof(Weight))
        self.centres = <double*>self.zeros(G_max * state.d, sizeof(double))
        self.changed = <double*>self.zeros(G_max, sizeof(double))
        self.weights = <double*>self.zeros(G_max, sizeof(double))

    cdef void step(self) noexcept nogil:
        cdef double draw
        cdef int g, i
        if self.mixture.G == 1:
            return
        for g in range(self.mixture.G):
            describe(self, self.mixture, g)
        for i in range(self.mixture.n):
            draw = uniform(self.rng)
            if not surely_stays(self, self.mixture, i, draw):
                redraw(self, self.mixture, i, draw)


cdef void describe(LabelGibbs move, Collapsed mixture, int g) noexcept nogil:
    cdef int k, size = mixture.sizes[g]
    cdef double width = spread(mixture, g), shrinkage = mixture.shrinkage[size]
    for k in range(g * mixture.d, (g + 1) * mixture.d):
        move.centres[k] = mixture.sums[k] * shrinkage
    # The limits on the exponents keep each peak finite, on the safe side.
    if size < mixture.n:
        move.outsider[g] = Weight(
            exp(max(score_of(mixture, size + 1, width) - mixture.scores[g], -300)),
            1 / ((1 + shrinkage) * width),
            shape_of(mixture, size + 1),
        )
    move.member[g] = Weight(0, 0, 1)
    if size > 1:
        move.member[g] = Weight(
            exp(min(mixture.scores[g] - score_of(mixture, size - 1, width), 300)),
            1 / ((1 - shrinkage) * width),
            shape_of(mixture, size - 1),
        )


cdef inline double at_most_power(double x, double power) noexcept nogil:
    """No more than (1 + x)^power, by Bernoulli's inequality."""
    if power < 8:
        return max(1 + x * power, 0.0) if power >= 1 else min(1 + x, 1.0)
    cdef double root = max(1 + x * power / 8, 0.0)
    root *= root
    root *= root
    return root * root


cdef inline bint surely_stays(
    LabelGibbs move, Collapsed mixture, int i, double draw
) noexcept nogil:
    cdef double difference, square, own = 0, others = 0
    cdef const Weight* weight
    cdef int g, k
    for g in range(mixture.G):
        square = 0
        for k in range(mixture.d):
            difference = coordinate(mixture, i, k) - move.centres[g * mixture.d + k]
            square += difference * difference
        if g == mixture.labels[i]:
            weight = &move.member[g]
            own = weight.peak * at_most_power(-weight.slope * square, weight.power)
        else:
            weight = &move.outsider[g]
            others += weight.peak / at_most_power(weight.slope * square, weight.power)
    return draw * (own + others) < own


cdef void redraw(LabelGibbs move, Collapsed mixture, int i, double draw) noexcept nogil:
    cdef int g, sign, old = mixture.labels[i], new = old
    cdef double total = 0, top = -INFINITY
    for g in range(mixture.G):
        sign = -1 if g == old else 1
        move.changed[g] = score_with(mixture, g, i, sign)
        move.weights[g] = sign * (move.changed[g] - mixture.scores[g])
        top = max(top, move.weights[g])
    for g in range(mixture.G):
        move.weights[g] = exp(move.weights[g] - top)
        total += move.weights[g]

    # The lowest draws keep the label, as `surely_stays` assumes.
    draw = draw * total - move.weights[old]
    for g in range(mixture.G):
        if g != old and draw >= 0:
            new, draw = g, draw - move.weights[g]
    if new != old:
        mixture.labels[i] = new
        count_in(mixture, old, i, -1)
        count_in(mixture, new, i, 1)
        mixture.scores[old], mixture.scores[new] = move.changed[old], move.changed[new]
        describe(move, mixture, old)
        describe(move, mixture, new)
