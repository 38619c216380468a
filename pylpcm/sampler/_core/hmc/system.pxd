# The posterior given the labels, in partially non-centred coordinates that suit HMC.
#
# Actor i of cluster g sits at mu_g + u_i / sqrt(tau_g + L_i), where L_i is about the Fisher
# information that its ties give. Then u_i has a variance near 1 however tight the cluster is, and
# a step in mu_g or log tau_g carries the members along. A point is all u, all mu, all log tau,
# and then the coordinates of the effects. The mass matrix is diagonal.
#
# The prior holds a tight cluster near the origin, so a cluster could not tighten unless the whole
# layout moved. Where a shift changes no likelihood, the layout's place is therefore integrated out.

from pylpcm.sampler._core.hmc.effect_transform cimport EffectTransform
from pylpcm.sampler._core.memory cimport Owner
from pylpcm.sampler._core.priors.prior cimport Clusters
from pylpcm.sampler._core.rng cimport Rng
from pylpcm.sampler._core.state cimport State


cdef class HamiltonianSystem(Owner):
    cdef State state
    cdef Rng* rng
    cdef EffectTransform transform
    cdef int placed  # actors that have a position and a cluster
    cdef readonly bint integrates_place

    # Tuning, which all the systems of a chain share.
    cdef double* step_size
    cdef double* information  # L for each actor

    # The actors in order of cluster. u and `scales` follow it, u with one run for each coordinate.
    cdef int* order
    cdef int* starts
    cdef float* own_information

    cdef size_t room  # the largest size of a point
    cdef int size, at_means, at_precisions, at_effects
    cdef double* point
    cdef double* velocity  # the momentum divided by the mass
    cdef double* gradient  # of the log density
    cdef double* inverse_mass

    # The parameters that the point stands for.
    cdef float* Z
    cdef double* precisions
    cdef float* scales  # 1 / sqrt(tau + L)
    cdef float* score  # the gradient of the log-likelihood, laid out like Z

    # The prior sees the means from their `pivot`, which is their centre, weighted by precision.
    # The `offset` is added to all positions, and keeps the pivot's standard score as it was loaded.
    cdef double* pivot
    cdef double* offset
    cdef double* standard_pivot
    cdef double pivot_precision

    # Set the point and the masses from the chain's state.
    cdef void load_state(self) noexcept nogil

    # Do so with the clusters as they are. An actor whose label is one beyond theirs is in none:
    # it comes last, sits at u / sqrt(1 + L), and has no prior.
    cdef void load_point(self) noexcept nogil

    # Write the point that stands for these parameters, under the labels that were loaded.
    cdef void locate(
        self, double* point, const float* Z, const Clusters* clusters, const double* effects
    ) noexcept nogil

    cdef void draw_momentum(self) noexcept nogil
    cdef double kinetic_energy(self) noexcept nogil

    # After a change of the point, set the parameters, the score and the gradient.
    cdef void update(self) noexcept nogil

    # These are its first and last steps, for a move that sets the score in its own way.
    cdef void set_parameters(self) noexcept nogil
    cdef void apply_chain_rule(self) noexcept nogil

    # Return the two parts of the log density, at the parameters last set.
    cdef double log_likelihood(self) noexcept nogil
    cdef double log_prior(self) noexcept nogil

    # Make those parameters the chain's state, given what `log_likelihood` returned for them.
    cdef void store_state(self, double log_likelihood) noexcept nogil


cdef inline double minus_energy(HamiltonianSystem system, double log_likelihood) noexcept nogil:
    return log_likelihood + system.log_prior() - system.kinetic_energy()


cdef inline double evaluate(HamiltonianSystem system, bint with_density) noexcept nogil:
    """Update the system after a change of the point. Return its log density if asked, or else 0."""
    system.update()
    return system.log_likelihood() + system.log_prior() if with_density else 0


cdef inline void kick(HamiltonianSystem system, double time) noexcept nogil:
    cdef int at
    for at in range(system.size):
        system.velocity[at] += time * system.inverse_mass[at] * system.gradient[at]


cdef inline void drift(HamiltonianSystem system, double time) noexcept nogil:
    cdef int at
    for at in range(system.size):
        system.point[at] += time * system.velocity[at]


cdef inline void kick_and_drift(
    HamiltonianSystem system, double kick_by, double drift_by
) noexcept nogil:
    """Do both in one pass, and without reading the actors' masses, which are 1."""
    cdef double* velocity = system.velocity
    cdef double* point = system.point
    cdef const double* gradient = system.gradient
    cdef int at
    for at in range(system.at_means):
        velocity[at] += kick_by * gradient[at]
        point[at] += drift_by * velocity[at]
    for at in range(system.at_means, system.size):
        velocity[at] += kick_by * system.inverse_mass[at] * gradient[at]
        point[at] += drift_by * velocity[at]
