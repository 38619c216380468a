"""The approximate likelihood's sums over the pairs who share an attribute."""

from libc.math cimport exp, log
from libc.string cimport memset

from pylpcm.sampler._core.kernels cimport GRADIENT, PADDING, kernel_named
from pylpcm.sampler._core.likelihoods.field cimport allocate_sums, clear_sums, floats

import numpy as np

# Beyond these odds the grid's series would fall below 0.
cdef double LARGEST_ODDS = 1.85
# This keeps the weights in range, at odds that no sparse network has.
cdef double LARGEST_SHIFT = 30


cdef class Matches(Owner):
    def __init__(self, groups, int n, int d, bint two_way, str kernel, mesh, stencils):
        self.kernel, self.d, self.radius = kernel_named(kernel), d, mesh.radius
        self.n_groups, self.n_coefficients = len(groups.on_mesh), len(groups.matched_ties)
        self.starts = <long long*>self.copy_of(groups.starts, np.longlong)
        self.members = <int*>self.copy_of(groups.members, np.intc)
        self.column_starts = <int*>self.copy_of(groups.column_starts, np.intc)
        self.columns = <int*>self.copy_of(groups.columns, np.intc)
        self.on_mesh = <char*>self.copy_of(groups.on_mesh, np.byte)
        self.is_hub = <char*>self.copy_of(np.isin(np.arange(n), mesh.hubs), np.byte)

        largest = np.diff(groups.starts).max(initial=1)
        self.every_pair = Neighbours(None, largest, d, two_way, kernel)
        if groups.on_mesh.any():
            self.field = Field(mesh, stencils, d, two_way)
            if mesh.radius or len(mesh.hubs):
                self.near = Neighbours(mesh, largest, d, two_way, kernel)
        self.group.stride = (largest + PADDING - 1) // PADDING * PADDING
        self.group.Z = self.Z = floats(self, d * self.group.stride)
        self.group.w = self.weights[0] = floats(self, largest)
        self.group.v = self.weights[1] = floats(self, largest)
        self.hubs_of_group = <char*>self.zeros(largest, 1)
        allocate_sums(self, &self.group, d)
        self.sums.n = self.sums.stride = n
        allocate_sums(self, &self.sums, d)
        self.derivatives = <double*>self.zeros(self.n_coefficients, sizeof(double))

    cdef void set_sums(self, int mode, const Actors* actors, const double* beta) noexcept nogil:
        cdef int group
        clear_sums(&self.sums, self.d)
        memset(self.derivatives, 0, self.n_coefficients * sizeof(double))
        for group in range(self.n_groups):
            if self.stopped[0]:
                return
            gather(self, group, actors)
            if self.on_mesh[group]:
                add_far_pairs(self, mode, group, actors, beta)
            else:
                clear_sums(&self.group, self.d)
            if self.near is not None or not self.on_mesh[group]:
                add_near_pairs(self, mode, group, actors, beta)
            hand_back(self, mode, group)


cdef inline int subsets_of(Matches self, int group) noexcept nogil:
    """Count the subsets of a group's coefficients. The bits of a number below that name one."""
    return 1 << (self.column_starts[group + 1] - self.column_starts[group])


cdef inline double shift_of(
    Matches self, int group, int subset, const double* beta, int* sign
) noexcept nogil:
    """Return the sum of a subset's coefficients, and set the sign with which its costs count."""
    cdef int at, first = self.column_starts[group]
    cdef double shift = 0
    sign[0] = 1
    for at in range(first, self.column_starts[group + 1]):
        if subset >> (at - first) & 1:
            shift += beta[self.columns[at]]
        else:
            sign[0] = -sign[0]
    return min(max(shift, -LARGEST_SHIFT), LARGEST_SHIFT)


cdef inline void add_derivative(Matches self, int group, int subset, double value) noexcept nogil:
    cdef int at, first = self.column_starts[group]
    for at in range(first, self.column_starts[group + 1]):
        self.derivatives[self.columns[at]] += value * (subset >> (at - first) & 1)


cdef void gather(Matches self, int group, const Actors* actors) noexcept nogil:
    cdef const int* members = self.members + self.starts[group]
    cdef size_t at
    cdef int k
    self.group.n = self.starts[group + 1] - self.starts[group]
    for k in range(self.d):
        for at in range(self.group.n):
            self.Z[k * self.group.stride + at] = actors.Z[k * actors.stride + members[at]]
    for at in range(self.group.n):
        self.hubs_of_group[at] = self.is_hub[members[at]]


cdef double weigh(
    Matches self, int group, const Actors* actors, float factor, bint with_hubs
) noexcept nogil:
    """Set the members' weights, times a factor. Return the largest odds of any two."""
    cdef const int* members = self.members + self.starts[group]
    cdef float own, most_w = 0, most_v = 0
    cdef size_t at
    for at in range(self.group.n):
        own = factor * (with_hubs or not self.hubs_of_group[at])
        self.weights[0][at] = own * actors.w[members[at]]
        self.weights[1][at] = own * actors.v[members[at]]
        most_w, most_v = max(most_w, self.weights[0][at]), max(most_v, self.weights[1][at])
    return <double>most_w * most_v


cdef void add_far_pairs(
    Matches self, int mode, int group, const Actors* actors, const double* beta
) noexcept nogil:
    """A shift multiplies each power of the odds, so one field serves all the subsets.

    Beyond its ceiling a shift counts only once in the second power, so the series cannot turn over.
    """
    cdef double odds = weigh(self, group, actors, 1, False)
    cdef double shift, ceiling = max(log(LARGEST_ODDS / odds) + self.radius, 0.0)
    cdef double first = 0, second = 0
    cdef int subset, sign
    for subset in range(subsets_of(self, group)):
        shift = shift_of(self, group, subset, beta, &sign)
        first += sign * exp(shift)
        second += sign * exp(shift + min(shift, ceiling))
    cdef float[2] factors = [first, second]
    cdef double[2] costs = [0, 0]
    self.kernel.make_field(&self.field.grid, &self.group)
    self.kernel.read_field(&self.field.grid, mode, &self.group, 0, self.group.n, factors, costs)
    for subset in range(subsets_of(self, group)):
        shift = shift_of(self, group, subset, beta, &sign)
        second = (1 + (shift < ceiling)) * exp(min(shift, ceiling)) * costs[1]
        add_derivative(self, group, subset, sign * exp(shift) * (costs[0] + second))


cdef void add_near_pairs(
    Matches self, int mode, int group, const Actors* actors, const double* beta
) noexcept nogil:
    cdef double added
    cdef int subset, sign
    for subset in range(subsets_of(self, group)):
        weigh(self, group, actors, exp(shift_of(self, group, subset, beta, &sign) / 2), True)
        if self.on_mesh[group]:
            added = self.near.add(mode, &self.group, self.hubs_of_group, sign, self.stopped)
        else:
            added = self.every_pair.add(mode, &self.group, NULL, sign, self.stopped)
        add_derivative(self, group, subset, added)


cdef void hand_back(Matches self, int mode, int group) noexcept nogil:
    cdef const int* members = self.members + self.starts[group]
    cdef const Actors* own = &self.group
    cdef const Actors* sums = &self.sums
    cdef size_t at
    cdef int k
    for at in range(own.n):
        sums.as_sender[members[at]] += own.as_sender[at]
        sums.as_receiver[members[at]] += own.as_receiver[at]
    for k in range(self.d if mode == GRADIENT else 0):
        for at in range(own.n):
            sums.gradient[k * sums.stride + members[at]] += own.gradient[k * own.stride + at]
