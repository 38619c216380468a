# The C kernels; simd/kernel.h and simd/mesh.h describe each field.

cdef extern from "kernel.h" nogil:
    const int PADDING, ROW_BLOCK, BILINEAR, STRIP, TIE_GROUP, COSTS, GRADIENT
    const float EXCLUDED, BEND

    ctypedef struct Rows:
        const float* Z
        const float* tie
        const float* offset
        size_t stride
        int n, d
        double beta
        float rounding

    ctypedef struct Terms:
        int link, space, width
        const float* own
        const float* others
        const float* tables
        const float* coefficients
        int n_tables
        const float* trials
        float same_trials

    ctypedef struct GradientSums:
        float* columns
        float* ends
        float* own
        float* others
        float* tables

    ctypedef struct Actors:
        size_t n, stride
        const float* Z
        const float* w
        const float* v
        float* gradient
        float* as_sender
        float* as_receiver

    ctypedef struct Ties:
        const int* actors
        const int* places
        const int* lengths
        const unsigned* partners
        size_t count
        float* table
        float* sums
        float rounding

    ctypedef struct Stencil:
        const float* values
        const int* strips
        int rows, width
        float own

    ctypedef struct Grid:
        int d, side, two_way
        float spacing
        float* charges
        float* field
        char* occupied
        int* listed
        Stencil stencils[2]

    ctypedef struct Near:
        int d, two_way
        float radius
        float* Z[3]
        float* w
        float* v
        float* in_Z[3]
        float* as_sender
        float* as_receiver

    double dyad_cost(int link, double y, double trials, double eta)
    double dyad_mean(int link, double trials, double eta)

    ctypedef struct Kernel:
        double (*row_change)(const Rows*, const float*, const float*) noexcept nogil
        double (*triangle)(const Rows*, int, int) noexcept nogil
        double (*gradient)(const Rows*, int, int, float*, float*) noexcept nogil
        double (*general_row_change)(
            const Rows*, const Terms*, int, const float*, const float*
        ) noexcept nogil
        double (*general_triangle)(const Rows*, const Terms*, int, int) noexcept nogil
        void (*general_gradient)(
            const Rows*, const Terms*, int, int, const GradientSums*
        ) noexcept nogil
        double (*tie_lengths)(const Ties*, int, int, const Actors*) noexcept nogil
        void (*far_pairs)(const Grid*, int, const Actors*) noexcept nogil
        void (*near_pairs)(const Near*, int, int, int, int, const int*, int) noexcept nogil


cdef const Kernel* kernel_named(str name) except NULL
