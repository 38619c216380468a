# The posterior given the labels, in coordinates that suit Hamiltonian dynamics.
#
# Actor i of cluster g sits at mu_g + u_i / sqrt(tau_g + L_i), where L_i is about the precision
# that its ties give it. Then u_i has a variance near 1 however tight the cluster is, and a step
# in mu_g or log tau_g carries the members along. A point is all u, all mu, all log tau,
# and then the chart's point for the effects.

from pylpcm.sampler._core.memory cimport Owner
from pylpcm.sampler._core.moves.chart cimport Chart
from pylpcm.sampler._core.state cimport State


cdef class Flow(Owner):
    cdef State state
    cdef Chart chart
    cdef int placed  # actors with a position: all, or in a model without a space none
    cdef const double* information  # L for each actor, then the chart's

    # The actors in order of cluster. u and `spreads` follow it, u with one run for each coordinate.
    cdef int* order
    cdef int* starts
    cdef float* own_information

    cdef size_t room  # the largest size of a point
    cdef int size, at_means, at_precisions, at_chart
    cdef double* point
    cdef double* velocity
    cdef double* force  # the gradient of the log density
    cdef double* inverse_mass

    # What the point stands for.
    cdef float* Z
    cdef double* precisions
    cdef float* spreads  # 1 / sqrt(tau + L)
    cdef float* slopes  # of the log-likelihood, laid out like Z

    # Set the point and the masses from the state.
    cdef void enter(self, const double* information) noexcept nogil

    cdef void draw_velocity(self) noexcept nogil
    cdef double kinetic(self) noexcept nogil

    # Follow a change of the point with what it stands for, and with the force there.
    cdef void follow(self) noexcept nogil

    # Its first and last steps, for a move that sets the slopes between them in its own way.
    cdef void place(self) noexcept nogil
    cdef void push(self) noexcept nogil

    # The two parts of the log density, at the point last followed.
    cdef double log_likelihood(self) noexcept nogil
    cdef double log_prior(self) noexcept nogil

    # Make the point the state.
    cdef void leave(self, double log_likelihood) noexcept nogil


cdef inline void kick(Flow flow, double time) noexcept nogil:
    cdef int at
    for at in range(flow.size):
        flow.velocity[at] += time * flow.inverse_mass[at] * flow.force[at]


cdef inline void drift(Flow flow, double time) noexcept nogil:
    cdef int at
    for at in range(flow.size):
        flow.point[at] += time * flow.velocity[at]


cdef inline void kick_and_drift(Flow flow, double kick_time, double drift_time) noexcept nogil:
    """In one pass, and without reading the actors' masses, which are 1."""
    cdef double* velocity = flow.velocity
    cdef double* point = flow.point
    cdef const double* force = flow.force
    cdef int at
    for at in range(flow.at_means):
        velocity[at] += kick_time * force[at]
        point[at] += drift_time * velocity[at]
    for at in range(flow.at_means, flow.size):
        velocity[at] += kick_time * flow.inverse_mass[at] * force[at]
        point[at] += drift_time * velocity[at]
