# The paper's mixture with its weights, means and precisions drawn, and its labels summed out.
#
# Where the likelihood allows it, the layout's place is integrated out as well. The prior holds a
# tight cluster near the origin, so one could otherwise form only where the origin happens to be.

from libc.math cimport exp
from libc.string cimport memcpy

from pylpcm.sampler._core.memory cimport Owner
from pylpcm.sampler._core.priors.collapsed cimport Collapsed
from pylpcm.sampler._core.rng cimport Rng
from pylpcm.sampler._core.state cimport State


cdef struct Normal:
    double weight, precision
    double peak  # its density at the mean
    double* mean


cdef class ExplicitMixture(Owner):
    cdef State state
    cdef Collapsed collapsed
    cdef Normal* components
    cdef int count, fewest
    cdef double shape, rate, kappa  # of the prior on a component
    cdef double* chances
    # Each component's size, sum of squared lengths and sum of positions, over some of the actors.
    cdef double* held_totals
    cdef double* totals
    cdef double* origin

    # Draw the components, given the chain's labels and positions.
    cdef void draw(self, Rng* rng) noexcept nogil

    # Draw the labels and the layout's place, given the components, and make them the chain's.
    cdef void store(self, Rng* rng) noexcept nogil

    # Add a copy of a component, or take one out. The other weights are scaled to make up 1.
    cdef void add(self, const Normal* component) noexcept nogil
    cdef void take_out(self, int g, Normal* component) noexcept nogil

    # Gibbs on the components. Some actors have their labels held, and are counted once with
    # `hold`. Before each `update`, count the rest with `count_in`. `other` is a further
    # component, which bears on the layout's place.
    cdef void release_all(self) noexcept nogil
    cdef void hold(self, const float* point, size_t stride, int g) noexcept nogil
    cdef void count_in(self, const float* point, size_t stride, int g) noexcept nogil
    cdef void update(self, const Normal* other, Rng* rng) noexcept nogil

    # Draw the label of a point at which the mixture has the density `total`.
    cdef int draw_label(
        self, const float* point, size_t stride, double total, Rng* rng
    ) noexcept nogil

    cdef void set_precision(self, Normal* component, double precision) noexcept nogil

    # Return the log density of a further component's mean, given its precision and the others.
    cdef double log_prior_of_mean(self, const double* mean, double precision) noexcept nogil

    # Return the mixture's density at a point whose coordinates are `stride` apart.
    cdef double density(self, const float* point, size_t stride) noexcept nogil


cdef inline double squared_distance(
    const float* point, size_t stride, const double* centre, int d
) noexcept nogil:
    cdef double difference, total = 0
    cdef int k
    for k in range(d):
        difference = point[k * stride] - centre[k]
        total += difference * difference
    return total


cdef inline double density(
    const Normal* component, const float* point, size_t stride, int d
) noexcept nogil:
    cdef double depth = component.precision * squared_distance(point, stride, component.mean, d) / 2
    return component.peak * exp(-depth) if depth < 230 else 0


cdef inline void copy(const Normal* source, Normal* target, int d) noexcept nogil:
    target.weight, target.precision, target.peak = source.weight, source.precision, source.peak
    memcpy(target.mean, source.mean, d * sizeof(double))
