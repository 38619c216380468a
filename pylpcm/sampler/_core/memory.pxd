cdef class Owner:
    # The base of every object that a running chain writes to. It and its arrays share no cache
    # line with anything else, since two threads on one line slow each other.
    cdef char padding[128]
    cdef list blocks

    # Allocate arrays that are aligned for any vector and live as long as the owner.
    cdef void* zeros(self, size_t count, size_t item_size) except NULL
    cdef void* copy_of(self, values, dtype) except NULL
    cdef double* doubles(self, values) except NULL


# Return where a contiguous NumPy array keeps its values. The caller keeps the array alive.
cdef void* address(array) except? NULL

# Copy `count` values to a new NumPy array, and from one.
cdef object to_array(const void* values, size_t count, dtype)
cdef void from_array(void* target, size_t count, dtype, values) except *
