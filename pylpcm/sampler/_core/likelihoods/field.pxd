from pylpcm.sampler._core.kernels cimport Actors, Grid
from pylpcm.sampler._core.memory cimport Owner


cdef class Field(Owner):
    # The memory of a mesh's grid, on which the kernels make and read the actors' field.
    cdef Grid grid
    cdef object stencils


cdef inline float* floats(Owner owner, size_t count) except NULL:
    return <float*>owner.zeros(count, sizeof(float))


# Allocate the gradient and the sums of actors whose `stride` is set, and set those to 0.
cdef void allocate_sums(Owner owner, Actors* actors, int d) except *
cdef void clear_sums(const Actors* actors, int d) noexcept nogil
