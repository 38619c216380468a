from pylpcm.sampler._core.kernels cimport Actors, Kernel, Near
from pylpcm.sampler._core.memory cimport Owner


cdef class Neighbours(Owner):
    # The pairs that are summed one by one: those within the mesh's radius, and all of a hub's.
    # Actors are sorted into cells. Any beyond the box count as in its edge, which loses no pair.
    cdef const Kernel* kernel
    cdef Near near

    cdef int cells[3]  # along each axis
    cdef float cell_sizes[3]
    cdef float centre[3]
    cdef int* cell_of  # the hubs have cell 0 to themselves
    cdef int* starts
    cdef int* order

    # Add the pairs' sums to the actors', with a sign, and return the total that their sums as
    # senders and receivers gain. Without `is_hub`, every actor is one.
    cdef double add(
        self, int mode, const Actors* actors, const char* is_hub, float sign, const int* stopped
    ) noexcept nogil
