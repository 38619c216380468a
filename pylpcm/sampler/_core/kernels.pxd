# The C kernels; simd/kernel.h, simd/listed.h and simd/mesh.h describe each field.

cdef extern from "kernel.h" nogil:
    const int PADDING, ROW_BLOCK, BILINEAR, STRIP, TIE_GROUP, COSTS, GRADIENT
    const int BETWEEN, MUTUAL, LARGEST_MUTUAL, COUNT, GRADE, LOG_NORMAL, TRUNCATED_COUNT, UNSEEN
    const float EXCLUDED, BEND

    ctypedef struct Rows:
        const float* Z
        const float* tie
        const float* offset
        size_t stride
        int n, d
        double beta
        float rounding

    ctypedef struct Dyadic:
        int rule
        const float* values
        const int* rows

    ctypedef struct Terms:
        int link, space, width
        const float* own
        const float* others
        const Dyadic* dyadic
        const float* coefficients
        int n_dyadic
        const float* trials
        float same_trials, gap, mutual
        const void* back

    ctypedef struct GradientSums:
        float* columns
        float* ends
        float* own
        float* others
        float* dyadic
        float* mutual

    ctypedef struct Listed:
        const int* senders
        const int* receivers
        int count, is_level

    ctypedef struct Law:
        int kind
        float intercept, slope, weight, gap, gap_odds
        const float* cuts
        const float* cut_odds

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

    double dyad_cost(const Terms* terms, double y, double trials, double eta)
    double dyad_score(const Terms* terms, double y, double trials, double eta)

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
        double (*paired_row_change)(
            const Rows*, const Terms*, int, const float*, const float*
        ) noexcept nogil
        double (*paired_triangle)(const Rows*, const Terms*, int, int) noexcept nogil
        void (*paired_gradient)(
            const Rows*, const Terms*, int, int, const GradientSums*
        ) noexcept nogil
        void (*listed_predictors)(
            const Rows*, const Terms*, const Listed*, float*, float*
        ) noexcept nogil
        void (*listed_row_predictors)(
            const Rows*, const Terms*, const Listed*, int, const float*, const float*, float*,
            float*
        ) noexcept nogil
        double (*listed_cost)(const Law*, const float*, const float*, int) noexcept nogil
        void (*listed_scores)(const Law*, const float*, const float*, int, float*) noexcept nogil
        void (*listed_gradient)(
            const Rows*, const Terms*, const Listed*, const float*, const float*,
            const GradientSums*
        ) noexcept nogil
        double (*tie_lengths)(const Ties*, int, int, const Actors*) noexcept nogil
        void (*make_field)(const Grid*, const Actors*) noexcept nogil
        void (*read_field)(
            const Grid*, int, const Actors*, size_t, size_t, const float*, double*
        ) noexcept nogil
        void (*near_pairs)(const Near*, int, int, int, int, const int*, int) noexcept nogil


cdef const Kernel* kernel_named(str name) except NULL
