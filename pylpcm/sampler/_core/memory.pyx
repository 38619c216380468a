"""Aligned memory for a chain, and its way to and from NumPy."""

from libc.string cimport memcpy

import numpy as np

cdef enum:
    ALIGNMENT = 128


cdef class Owner:
    def __cinit__(self, *args, **kwargs):
        self.blocks = []

    cdef void* zeros(self, size_t count, size_t item_size) except NULL:
        block = np.zeros(count * item_size + 2 * ALIGNMENT, np.uint8)
        self.blocks.append(block)
        return <void*>((<size_t>address(block) // ALIGNMENT + 1) * ALIGNMENT)

    cdef void* copy_of(self, values, dtype) except NULL:
        array = np.ascontiguousarray(values, dtype)
        return memcpy(self.zeros(array.nbytes, 1), address(array), array.nbytes)


cdef void* address(array) except? NULL:
    if not array.flags.c_contiguous:
        raise ValueError("the sampler needs contiguous arrays")
    return <void*><size_t>array.ctypes.data


cdef object to_array(const void* values, size_t count, dtype):
    array = np.empty(count, dtype)
    memcpy(address(array), values, array.nbytes)
    return array
