"""The grid of a mesh, and the arrays of the actors' sums."""

from libc.string cimport memset

from pylpcm.sampler._core.kernels cimport STRIP, Stencil
from pylpcm.sampler._core.memory cimport address


cdef class Field(Owner):
    def __init__(self, mesh, stencils, int d, bint two_way):
        strips = (mesh.side // STRIP + 1) * mesh.side ** (d - 1)
        self.grid.d, self.grid.two_way = d, two_way
        self.grid.side, self.grid.spacing = mesh.side, mesh.spacing
        self.grid.charges = floats(self, 4 * STRIP * strips)
        self.grid.field = floats(self, 4 * STRIP * strips)
        self.grid.occupied = <char*>self.zeros(strips, 1)
        self.grid.listed = <int*>self.zeros(strips, sizeof(int))
        self.stencils = stencils
        for power, stencil in enumerate(stencils):
            self.grid.stencils[power] = Stencil(
                <float*>address(stencil.values),
                <int*>address(stencil.strips),
                stencil.rows,
                stencil.values.shape[1],
                stencil.own,
            )


cdef void allocate_sums(Owner owner, Actors* actors, int d) except *:
    actors.gradient = floats(owner, d * actors.stride)
    actors.as_sender = floats(owner, actors.stride)
    actors.as_receiver = floats(owner, actors.stride)


cdef void clear_sums(const Actors* actors, int d) noexcept nogil:
    cdef int k
    memset(actors.as_sender, 0, actors.n * sizeof(float))
    memset(actors.as_receiver, 0, actors.n * sizeof(float))
    for k in range(d):
        memset(actors.gradient + k * actors.stride, 0, actors.n * sizeof(float))
