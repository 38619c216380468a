"""One side of the layout, a wing, turns over while everything else gives way.

A wing of the network and its mirror image can fit about equally well, and no small step leads from
one to the other. The dynamics blend the image's likelihood in up to a half, where the wing turns
over, and out again. That path reads the same backwards, so only its two ends decide. The choice of
wing and the chance of trying it depend on the positions, so both count as part of the density.
"""

from libc.math cimport INFINITY, exp
from libc.string cimport memcpy

from pylpcm.sampler._core.chain cimport Chain
from pylpcm.sampler._core.hmc.system cimport HamiltonianSystem, drift, kick
from pylpcm.sampler._core.move cimport Move, decide
from pylpcm.sampler._core.moves.wing cimport (Wing, add_wall_gradient, along, choose_wing,
                                              component, log_chance_of_wing, log_logistic,
                                              reflect_wing, wing_middle)
from pylpcm.sampler._core.priors.prior cimport PositionPrior
from pylpcm.sampler._core.rng cimport accept, uniform
from pylpcm.sampler._core.state cimport State

cdef int STEPS_OF_A_HALF = 32
cdef double STEP_SHARE = 0.6  # of the Hamiltonian move's step
cdef double MOST_WINGS = 12, MOST_PATHS = 0.25  # in a sweep; a path costs about five sweeps
# Where wings are tried more often than this, they also turn over without help.
cdef double EASY_CHANCE = 0.03
# A cluster's mean turns over with the wing if more than this share of its members does.
cdef double CARRYING_SHARE = 0.75


cdef class Mirror(Move):
    """It proposes wings, and tries a path for those whose sudden reflection costs little.

    A cost of `tolerance` in log-likelihood is tried half of the time, and the odds fall by e for
    each further `lenience`. Burn-in measures the mean chance of a try.
    """

    cdef double tolerance, lenience
    cdef double* mean_chance
    cdef HamiltonianSystem system
    cdef Wing wing
    cdef float* image
    cdef float* image_score
    cdef double* effect_score

    def __init__(self, Chain chain, double tolerance=18, double lenience=5):
        super().__init__(chain)
        cdef State state = chain.state
        if state.d < 2:
            raise ValueError("the mirror move needs two dimensions")
        self.system, self.tolerance, self.lenience = HamiltonianSystem(chain), tolerance, lenience
        self.system.integrates_place = False  # the means are reflected where they lie
        self.mean_chance = chain.tunable("mirror_chance", 0.1)
        self.wing.n, self.wing.d, self.wing.stride = state.n, state.d, state.stride
        self.wing.outward = <double*>self.zeros(state.d, sizeof(double))
        self.wing.across = <double*>self.zeros(state.d, sizeof(double))
        self.wing.holds = <bint*>self.zeros(state.n, sizeof(bint))
        self.image = <float*>self.zeros(state.d * state.stride, sizeof(float))
        self.image_score = <float*>self.zeros(state.d * state.stride, sizeof(float))
        self.effect_score = <double*>self.zeros(state.n_effects + 1, sizeof(double))

    cdef void step(self) noexcept nogil:
        cdef double log_chance, chance = self.mean_chance[0]
        cdef int _wing
        if self.gain > 0:
            chance += self.gain / 8 * (exp(propose_wing(self)) - chance)
            self.mean_chance[0] = chance
        for _wing in range(<int>(wings_of_a_sweep(chance) + uniform(self.rng))):
            log_chance = propose_wing(self)
            if accept(self.rng, log_chance):
                try_path(self, self.system, log_chance)


cdef inline double wings_of_a_sweep(double chance) noexcept nogil:
    """Return how many to propose: few if they are often tried, and one if hardly any is."""
    cdef double paths = MOST_PATHS / (1 + (chance / EASY_CHANCE) ** 4)
    return min(paths / chance, MOST_WINGS, 1 + 4000 * chance)


cdef double propose_wing(Mirror move) noexcept nogil:
    """Choose a wing, and return the log chance of trying it. A small one can turn by itself."""
    choose_wing(&move.wing, move.state.Z, move.rng)
    if not move.wing.n <= 6 * move.wing.size <= 3 * move.wing.n:
        return -INFINITY
    return log_chance_of_trying(move, move.state.Z, move.state.effects, move.state.log_likelihood)


cdef double log_chance_of_trying(
    Mirror move, const float* Z, const double* effects, double log_likelihood
) noexcept nogil:
    make_image(move, Z)
    cdef double cost = log_likelihood - move.state.likelihood.total(move.image, effects)
    return log_logistic((move.tolerance - cost) / move.lenience)


cdef void try_path(Mirror move, HamiltonianSystem system, double log_chance) noexcept nogil:
    system.load_state()
    system.draw_momentum()
    blend(move, system, 0)
    cdef double before = move.state.log_likelihood + log_chance + rest_of_density(move, system)

    half_path(move, system, True)
    turn_over(&move.wing, system, move.state.prior)
    blend(move, system, 0.5)
    half_path(move, system, False)

    cdef double log_likelihood = system.log_likelihood()
    log_chance = log_chance_of_trying(move, system.Z, system.transform.effects, log_likelihood)
    if decide(move, log_likelihood + log_chance + rest_of_density(move, system) - before):
        system.store_state(log_likelihood)


cdef double rest_of_density(Mirror move, HamiltonianSystem system) noexcept nogil:
    return system.log_prior() - system.kinetic_energy() + log_chance_of_wing(&move.wing, system.Z)


cdef void half_path(Mirror move, HamiltonianSystem system, bint inwards) noexcept nogil:
    """Go half of the path: the image's share goes from 0 to a half, or back."""
    cdef double size = STEP_SHARE * system.step_size[0]
    cdef int step
    for step in range(1, STEPS_OF_A_HALF + 1):
        kick(system, size / 2)
        drift(system, size)
        blend(move, system, 0.5 * (step if inwards else STEPS_OF_A_HALF - step) / STEPS_OF_A_HALF)
        kick(system, size / 2)


cdef void blend(Mirror move, HamiltonianSystem system, float share) noexcept nogil:
    """Set the gradient, with that share of the likelihood taken from the image."""
    cdef const double* effects = system.transform.effects
    cdef double* in_effects = system.transform.score
    cdef size_t at
    system.set_parameters()
    make_image(move, system.Z)
    move.state.likelihood.set_gradient(system.Z, effects, system.score, in_effects)
    move.state.likelihood.set_gradient(move.image, effects, move.image_score, move.effect_score)
    for at in range(<size_t>system.transform.size):
        in_effects[at] = (1 - share) * in_effects[at] + share * move.effect_score[at]
    reflect_wing(&move.wing, move.image_score)  # the reflection is its own transpose
    for at in range(move.state.d * move.state.stride):
        system.score[at] += share * (move.image_score[at] - system.score[at])
    add_wall_gradient(&move.wing, system.Z, system.score)
    system.apply_chain_rule()


cdef inline void make_image(Mirror move, const float* Z) noexcept nogil:
    memcpy(move.image, Z, move.state.d * move.state.stride * sizeof(float))
    reflect_wing(&move.wing, move.image)


cdef void turn_over(const Wing* wing, HamiltonianSystem system, PositionPrior prior) noexcept nogil:
    """Make the system's point stand for the image. Doing it twice restores point and velocity."""
    cdef double middle = wing_middle(wing, system.Z), carried, moved
    cdef int g, i, k, place, members, at_mean, n = prior.n, d = prior.d
    for g in range(prior.clusters.count):
        members, carried, at_mean = 0, 0, system.at_means + g * d
        for place in range(system.starts[g], system.starts[g + 1]):
            members += wing.holds[system.order[place]]
        if members > CARRYING_SHARE * prior.sizes[g] and not prior.clusters.pinned:
            carried = 2 * (middle - component(system.point + at_mean, 1, wing.across, d))
            for k in range(d):
                system.point[at_mean + k] += carried * wing.across[k]
            reverse(system.velocity + at_mean, 1, wing.across, d)
        for place in range(system.starts[g], system.starts[g + 1]):
            i, moved = system.order[place], -carried
            if wing.holds[i]:
                moved += 2 * (middle - along(wing, system.Z, i, wing.across))
                reverse(system.velocity + place, n, wing.across, d)
            for k in range(d):
                system.point[k * n + place] += moved / system.scales[place] * wing.across[k]


cdef inline void reverse(double* x, int step, const double* unit, int d) noexcept nogil:
    cdef double speed = component(x, step, unit, d)
    cdef int k
    for k in range(d):
        x[k * step] -= 2 * speed * unit[k]
