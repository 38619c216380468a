# The C kernels; simd/kernel.h describes each field.

cdef extern from "kernel.h" nogil:
    const int PADDING, ROW_BLOCK
    const float EXCLUDED

    ctypedef struct Rows:
        const float* Z
        const float* tie
        const float* offset
        size_t stride
        int n, d
        double beta

    ctypedef struct Kernel:
        double (*row_change)(const Rows*, const float*, const float*) noexcept nogil
        double (*triangle)(const Rows*, int, int) noexcept nogil
        double (*slopes)(const Rows*, int, int, float*, float*) noexcept nogil


cdef const Kernel* kernel_named(str name) except NULL
