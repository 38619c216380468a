# The C kernels; simd/kernel.h describes each field.

cdef extern from "kernel.h" nogil:
    const int PADDING, ROW_BLOCK, BILINEAR
    const float EXCLUDED

    ctypedef struct Rows:
        const float* Z
        const float* tie
        const float* offset
        size_t stride
        int n, d
        double beta

    ctypedef struct Terms:
        int link, space, width
        const float* own
        const float* others
        const float* tables
        const float* coefficients
        int n_tables
        const float* trials
        float same_trials

    ctypedef struct Slopes:
        float* columns
        float* ends
        float* own
        float* others
        float* tables

    double dyad_cost(int link, double y, double trials, double eta)
    double dyad_mean(int link, double trials, double eta)

    ctypedef struct Kernel:
        double (*row_change)(const Rows*, const float*, const float*) noexcept nogil
        double (*triangle)(const Rows*, int, int) noexcept nogil
        double (*slopes)(const Rows*, int, int, float*, float*) noexcept nogil
        double (*general_row_change)(
            const Rows*, const Terms*, int, const float*, const float*
        ) noexcept nogil
        double (*general_triangle)(const Rows*, const Terms*, int, int) noexcept nogil
        void (*general_slopes)(const Rows*, const Terms*, int, int, const Slopes*) noexcept nogil


cdef const Kernel* kernel_named(str name) except NULL
