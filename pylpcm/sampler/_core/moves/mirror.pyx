"""One side of the layout turns over, while everything else gives way.

A wing of the network and its mirror image can fit about equally well, and no small step leads from
one to the other. The dynamics blend the image's likelihood in up to a half, where the wing turns
over, and out again. That path reads the same backwards, so only its two ends decide. The choice of
wing and the chance of setting out depend on the positions, so both count as part of the density.
"""

from libc.math cimport INFINITY, exp
from libc.string cimport memcpy

from pylpcm.sampler._core.move cimport Move, decide
from pylpcm.sampler._core.moves.flow cimport Flow, drift, kick
from pylpcm.sampler._core.moves.wing cimport (Wing, add_wall_slopes, along, choose_wing, component,
                                              log_chance_of_wing, log_logistic, reflect_wing,
                                              wing_middle)
from pylpcm.sampler._core.prior cimport PositionPrior
from pylpcm.sampler._core.rng cimport accept, uniform
from pylpcm.sampler._core.state cimport State

cdef int STEPS_OF_A_HALF = 32
cdef double STEP_SHARE = 0.6  # of the Hamiltonian move's step
cdef double MOST_WINGS = 12, MOST_PATHS = 0.25  # in a sweep; a path costs about five sweeps
# Where wings set out more often than this, they also turn over without help.
cdef double EASY_CHANCE = 0.03
# A cluster's mean turns over with the wing if more than this share of its members does.
cdef double CARRYING_SHARE = 0.75

cdef enum:  # places in `scales`
    # Tuning measures how often a wing sets out. One whose sudden reflection costs TOLERANCE in
    # log-likelihood does so half of the time, and the odds fall by e for each further LENIENCE.
    SETTING_OUT, TOLERANCE, LENIENCE


cdef class Mirror(Move):
    cdef Move hamiltonian  # whose tuning it borrows
    cdef Flow flow
    cdef Wing wing
    cdef float* image
    cdef float* image_slopes
    cdef double* image_effect_slopes

    def __init__(self, State state, Move hamiltonian):
        super().__init__(state, [0.1, 18, 5])
        self.hamiltonian, self.flow = hamiltonian, Flow(state)
        self.wing.n, self.wing.d, self.wing.stride = state.n, state.d, state.stride
        self.wing.outward = <double*>self.zeros(state.d, sizeof(double))
        self.wing.across = <double*>self.zeros(state.d, sizeof(double))
        self.wing.holds = <bint*>self.zeros(state.n, sizeof(bint))
        self.image = <float*>self.zeros(state.d * state.stride, sizeof(float))
        self.image_slopes = <float*>self.zeros(state.d * state.stride, sizeof(float))
        self.image_effect_slopes = <double*>self.zeros(state.n_effects + 1, sizeof(double))

    cdef void step(self) noexcept nogil:
        cdef double log_chance, chance = self.scales[SETTING_OUT]
        cdef int _wing
        if self.gain > 0:
            chance += self.gain / 8 * (exp(look_at_a_wing(self)) - chance)
            self.scales[SETTING_OUT] = chance
        for _wing in range(<int>(wings_of_a_sweep(chance) + uniform(self.rng))):
            log_chance = look_at_a_wing(self)
            if accept(self.rng, log_chance):
                travel(self, self.flow, log_chance)


cdef inline double wings_of_a_sweep(double chance) noexcept nogil:
    """Few if they set out often, and one if next to none does, as in a large network."""
    cdef double paths = MOST_PATHS / (1 + (chance / EASY_CHANCE) ** 4)
    return min(paths / chance, MOST_WINGS, 1 + 4000 * chance)


cdef double look_at_a_wing(Mirror move) noexcept nogil:
    """Choose one, and return the log chance of setting out. A small one can turn by itself."""
    choose_wing(&move.wing, move.state.Z, move.rng)
    if not move.wing.n <= 6 * move.wing.size <= 3 * move.wing.n:
        return -INFINITY
    return promise(move, move.state.Z, move.state.effects, move.state.log_likelihood)


cdef double promise(
    Mirror move, const float* Z, const double* effects, double log_likelihood
) noexcept nogil:
    make_image(move, Z)
    cdef double cost = log_likelihood - move.state.likelihood.total(move.image, effects)
    return log_logistic((move.scales[TOLERANCE] - cost) / move.scales[LENIENCE])


cdef void travel(Mirror move, Flow flow, double log_chance) noexcept nogil:
    flow.enter(move.hamiltonian.scales)
    flow.draw_velocity()
    blend(move, flow, 0)
    cdef double before = move.state.log_likelihood + log_chance + rest_of_density(move, flow)

    glide(move, flow, True)
    turn_over(&move.wing, flow, move.state.prior)
    blend(move, flow, 0.5)
    glide(move, flow, False)

    cdef double log_likelihood = flow.log_likelihood()
    log_chance = promise(move, flow.Z, flow.chart.effects, log_likelihood)
    if decide(move, log_likelihood + log_chance + rest_of_density(move, flow) - before):
        flow.leave(log_likelihood)


cdef double rest_of_density(Mirror move, Flow flow) noexcept nogil:
    return flow.log_prior() - flow.kinetic() + log_chance_of_wing(&move.wing, flow.Z)


cdef void glide(Mirror move, Flow flow, bint inwards) noexcept nogil:
    """Half of the path: the image's share goes from 0 to a half, or back."""
    cdef double size = STEP_SHARE * move.hamiltonian.scales[move.hamiltonian.n_scales - 1]
    cdef int step
    for step in range(1, STEPS_OF_A_HALF + 1):
        kick(flow, size / 2)
        drift(flow, size)
        blend(move, flow, 0.5 * (step if inwards else STEPS_OF_A_HALF - step) / STEPS_OF_A_HALF)
        kick(flow, size / 2)


cdef void blend(Mirror move, Flow flow, float share) noexcept nogil:
    """Set the force, with that share of the likelihood taken from the image."""
    cdef const double* effects = flow.chart.effects
    cdef double* in_effects = flow.chart.slopes
    cdef size_t at
    flow.place()
    make_image(move, flow.Z)
    move.state.likelihood.slopes(flow.Z, effects, flow.slopes, in_effects)
    move.state.likelihood.slopes(move.image, effects, move.image_slopes, move.image_effect_slopes)
    for at in range(<size_t>flow.chart.size):
        in_effects[at] = (1 - share) * in_effects[at] + share * move.image_effect_slopes[at]
    reflect_wing(&move.wing, move.image_slopes)  # the reflection is its own transpose
    for at in range(move.state.d * move.state.stride):
        flow.slopes[at] += share * (move.image_slopes[at] - flow.slopes[at])
    add_wall_slopes(&move.wing, flow.Z, flow.slopes)
    flow.push()


cdef inline void make_image(Mirror move, const float* Z) noexcept nogil:
    memcpy(move.image, Z, move.state.d * move.state.stride * sizeof(float))
    reflect_wing(&move.wing, move.image)


cdef void turn_over(const Wing* wing, Flow flow, PositionPrior prior) noexcept nogil:
    """Make the flow's point stand for the image. Doing it twice restores point and velocity."""
    cdef double middle = wing_middle(wing, flow.Z), carried, moved
    cdef int g, i, k, place, members, at_mean, n = prior.n, d = prior.d
    for g in range(prior.clusters.count):
        members, carried, at_mean = 0, 0, flow.at_means + g * d
        for place in range(flow.starts[g], flow.starts[g + 1]):
            members += wing.holds[flow.order[place]]
        if members > CARRYING_SHARE * prior.sizes[g] and not prior.clusters.pinned:
            carried = 2 * (middle - component(flow.point + at_mean, 1, wing.across, d))
            for k in range(d):
                flow.point[at_mean + k] += carried * wing.across[k]
            reverse(flow.velocity + at_mean, 1, wing.across, d)
        for place in range(flow.starts[g], flow.starts[g + 1]):
            i, moved = flow.order[place], -carried
            if wing.holds[i]:
                moved += 2 * (middle - along(wing, flow.Z, i, wing.across))
                reverse(flow.velocity + place, n, wing.across, d)
            for k in range(d):
                flow.point[k * n + place] += moved / flow.spreads[place] * wing.across[k]


cdef inline void reverse(double* x, int step, const double* unit, int d) noexcept nogil:
    cdef double speed = component(x, step, unit, d)
    cdef int k
    for k in range(d):
        x[k * step] -= 2 * speed * unit[k]
