"""Aligned memory for a chain, and its way to and from NumPy."""

from libc.stdlib cimport calloc, free
from libc.string cimport memcpy

import numpy as np

cdef extern from *:
    """
    #ifdef __SANITIZE_ADDRESS__
    #include <sanitizer/asan_interface.h>
    #else
    #define ASAN_POISON_MEMORY_REGION(start, size)
    #endif
    """
    void forbid "ASAN_POISON_MEMORY_REGION"(void* start, size_t size)

cdef enum:
    ALIGNMENT = 128


cdef class Block:
    cdef char* start

    def __dealloc__(self):
        free(self.start)


cdef class Owner:
    def __cinit__(self, *args, **kwargs):
        self.blocks = []

    cdef void* zeros(self, size_t count, size_t item_size) except NULL:
        cdef Block block = Block()
        cdef size_t size = count * item_size
        block.start = <char*>calloc(size + 2 * ALIGNMENT, 1)
        if block.start == NULL:
            raise MemoryError()
        self.blocks.append(block)
        cdef size_t before = ALIGNMENT - <size_t>block.start % ALIGNMENT
        # Or the padding would hide an overrun from the sanitizer.
        forbid(block.start, before)
        forbid(block.start + before + size, 2 * ALIGNMENT - before)
        return block.start + before

    cdef void* copy_of(self, values, dtype) except NULL:
        array = np.ascontiguousarray(values, dtype)
        return memcpy(self.zeros(array.nbytes, 1), address(array), array.nbytes)

    cdef double* doubles(self, values) except NULL:
        return <double*>self.copy_of(values, np.float64)


cdef void* address(array) except? NULL:
    if not array.flags.c_contiguous:
        raise ValueError("the sampler needs contiguous arrays")
    return <void*><size_t>array.ctypes.data


cdef object to_array(const void* values, size_t count, dtype):
    array = np.empty(count, dtype)
    memcpy(address(array), values, array.nbytes)
    return array


cdef void from_array(void* target, size_t count, dtype, values) except *:
    array = np.ascontiguousarray(values, dtype).reshape(count)
    memcpy(target, address(array), array.nbytes)
