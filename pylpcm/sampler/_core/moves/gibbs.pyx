"""Draws each actor's label from its conditional in the collapsed mixture.

Most actors stay where they are. Bounds on the weights, which need no logarithm, usually show
that the uniform draw will say so, and then the weights themselves are not worked out.
"""

from libc.math cimport INFINITY, exp

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.move cimport Move
from pylpcm.sampler._core.priors.collapsed cimport (Collapsed, count_in, score_of, score_with,
                                                    shape_of, spread)
from pylpcm.sampler._core.priors.prior cimport coordinate
from pylpcm.sampler._core.rng cimport uniform


cdef struct Weight:
    # A component's weight for an actor at squared distance D from its centre. It is
    # at most peak / (1 + slope D)^power for an outsider, and at least peak (1 + slope D)^power
    # for a member, whose slope is negative. The power is 1, 4 or 16.
    double peak, slope
    int power


cdef class LabelGibbs(Move):
    cdef Collapsed mixture
    cdef Weight* outsider
    cdef Weight* member
    cdef double* centres
    cdef double* changed  # each component's score, were the actor to join or leave it
    cdef double* weights

    def __init__(self, Chain chain):
        super().__init__(chain)
        self.mixture = <Collapsed?>self.state.prior
        cdef int G_max = self.mixture.G_max
        self.outsider = <Weight*>self.zeros(G_max, sizeof(Weight))
        self.member = <Weight*>self.zeros(G_max, sizeof(Weight))
        self.centres = <double*>self.zeros(G_max * self.state.d, sizeof(double))
        self.changed = <double*>self.zeros(G_max, sizeof(double))
        self.weights = <double*>self.zeros(G_max, sizeof(double))

    cdef void step(self) noexcept nogil:
        cdef int g
        if self.mixture.G == 1:
            return
        for g in range(self.mixture.G):
            describe(self, self.mixture, g)
        if self.mixture.d == 2:  # a copy with the loop over coordinates unrolled
            scan(self, self.mixture, 2)
        else:
            scan(self, self.mixture, self.mixture.d)


cdef inline void scan(LabelGibbs move, Collapsed mixture, int d) noexcept nogil:
    cdef double draw
    cdef int i
    for i in range(mixture.n):
        draw = uniform(move.rng)
        if not surely_stays(move, mixture, d, i, draw):
            redraw(move, mixture, i, draw)


cdef void describe(LabelGibbs move, Collapsed mixture, int g) noexcept nogil:
    cdef int k, size = mixture.sizes[g]
    cdef double width = spread(mixture, g), shrinkage = mixture.shrinkage[size]
    for k in range(g * mixture.d, (g + 1) * mixture.d):
        move.centres[k] = mixture.sums[k] * shrinkage
    # The limits on the exponents keep each peak finite, on the safe side.
    if size < mixture.n:
        move.outsider[g] = bounded(
            exp(max(score_of(mixture, size + 1, width) - mixture.scores[g], -300)),
            1 / ((1 + shrinkage) * width),
            shape_of(mixture, size + 1),
        )
    move.member[g] = Weight(0, 0, 1)
    if size > 1 and shape_of(mixture, size - 1) >= 1:
        move.member[g] = bounded(
            exp(min(mixture.scores[g] - score_of(mixture, size - 1, width), 300)),
            -1 / ((1 - shrinkage) * width),
            shape_of(mixture, size - 1),
        )


cdef inline Weight bounded(double peak, double slope, double power) noexcept nogil:
    """By Bernoulli's inequality, (1 + x)^p is at least (1 + x p / q)^q for any q up to p."""
    cdef int lower = 16 if power >= 16 else 4 if power >= 4 else 1
    return Weight(peak, slope * power / lower if power >= 1 else 0, lower)


cdef inline double falloff(
    LabelGibbs move, Collapsed mixture, int d, int i, int g, const Weight* weight
) noexcept nogil:
    cdef double difference, square = 0
    cdef int k
    for k in range(d):
        difference = coordinate(mixture, i, k) - move.centres[g * d + k]
        square += difference * difference
    cdef double result = max(1 + weight.slope * square, 0.0)
    if weight.power >= 4:
        result *= result
        result *= result
    if weight.power == 16:
        result *= result
        result *= result
    return result


cdef inline bint surely_stays(
    LabelGibbs move, Collapsed mixture, int d, int i, double draw
) noexcept nogil:
    cdef int g, label = mixture.labels[i]
    cdef double others = 0, own = move.member[label].peak
    own *= falloff(move, mixture, d, i, label, &move.member[label])
    for g in range(mixture.G):
        others += (g != label) * move.outsider[g].peak / falloff(
            move, mixture, d, i, g, &move.outsider[g]
        )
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
