# One side of the layout: the actors beyond a soft wall, and their mirror image.
#
# The wall faces `outward`, at `gap` from an anchoring actor. The wing is reflected along `across`,
# about its own middle, which brings no actor nearer to the wall.

from libc.math cimport exp, log1p, sqrt

from pylpcm.sampler._core.rng cimport Rng, below, normal, uniform


cdef struct Wing:
    int n, d
    size_t stride
    double* outward
    double* across
    bint* holds  # each actor
    int size, anchor
    double gap


cdef inline void choose_wing(Wing* wing, const float* Z, Rng* rng) noexcept nogil:
    cdef int i, k
    for k in range(wing.d):
        wing.outward[k], wing.across[k] = normal(rng), normal(rng)
    normalise(wing.outward, wing.d)
    cdef double overlap = component(wing.across, 1, wing.outward, wing.d)
    for k in range(wing.d):
        wing.across[k] -= overlap * wing.outward[k]
    normalise(wing.across, wing.d)

    wing.anchor, wing.gap, wing.size = below(rng, wing.n), normal(rng), 0
    cdef double wall = wall_at(wing, Z)
    for i in range(wing.n):
        wing.holds[i] = uniform(rng) * (1 + exp(-beyond(wing, Z, i, wall))) < 1
        wing.size += wing.holds[i]


cdef inline double log_chance_of_wing(const Wing* wing, const float* Z) noexcept nogil:
    cdef double total = 0, wall = wall_at(wing, Z)
    cdef int i
    for i in range(wing.n):
        total += log_logistic(side(wing, i) * beyond(wing, Z, i, wall))
    return total


cdef inline void add_wall_gradient(const Wing* wing, const float* Z, float* score) noexcept nogil:
    """Add a rough gradient of `log_chance_of_wing`."""
    cdef double depth, push, reaction = 0, wall = wall_at(wing, Z)
    cdef int i
    for i in range(wing.n):
        depth = side(wing, i) * beyond(wing, Z, i, wall)
        if depth < 6:
            push = side(wing, i) * wall_steepness() / (1 + exp(depth))
            shift(wing, score, i, wing.outward, push)
            reaction -= push
    shift(wing, score, wing.anchor, wing.outward, reaction)


cdef inline void reflect_wing(const Wing* wing, float* Z) noexcept nogil:
    cdef double middle = wing_middle(wing, Z)
    cdef int i
    for i in range(wing.n):
        if wing.holds[i]:
            shift(wing, Z, i, wing.across, 2 * (middle - along(wing, Z, i, wing.across)))


cdef inline double wing_middle(const Wing* wing, const float* Z) noexcept nogil:
    cdef double total = 0
    cdef int i
    for i in range(wing.n):
        total += wing.holds[i] * along(wing, Z, i, wing.across)
    return total / wing.size


cdef inline double wall_steepness() noexcept nogil:
    return 3


cdef inline double wall_at(const Wing* wing, const float* Z) noexcept nogil:
    return along(wing, Z, wing.anchor, wing.outward) + wing.gap


cdef inline double beyond(const Wing* wing, const float* Z, int i, double wall) noexcept nogil:
    """Return the log odds that actor i is put in the wing."""
    return wall_steepness() * (along(wing, Z, i, wing.outward) - wall)


cdef inline int side(const Wing* wing, int i) noexcept nogil:
    return 1 if wing.holds[i] else -1


cdef inline double along(
    const Wing* wing, const float* Z, int i, const double* unit
) noexcept nogil:
    cdef double total = Z[i] * unit[0] + Z[wing.stride + i] * unit[1]
    cdef int k
    for k in range(2, wing.d):
        total += Z[k * wing.stride + i] * unit[k]
    return total


cdef inline void shift(
    const Wing* wing, float* Z, int i, const double* unit, double distance
) noexcept nogil:
    cdef int k
    for k in range(wing.d):
        Z[k * wing.stride + i] += distance * unit[k]


cdef inline double component(const double* x, int step, const double* unit, int d) noexcept nogil:
    cdef double total = 0
    cdef int k
    for k in range(d):
        total += x[k * step] * unit[k]
    return total


cdef inline void normalise(double* x, int d) noexcept nogil:
    cdef double length = sqrt(component(x, 1, x, d))
    cdef int k
    for k in range(d):
        x[k] /= length


cdef inline double log_logistic(double x) noexcept nogil:
    return min(x, 0.0) - log1p(exp(-abs(x)))
