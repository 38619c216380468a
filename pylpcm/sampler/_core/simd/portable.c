/* Four lanes in the compiler's own vector types: SSE2 on x86-64, NEON on ARM. */
#include "kernel.h"

#ifdef __aarch64__
#include <arm_neon.h>
#endif

#define LANES 4
#define TARGET
#define KERNEL portable_kernel
#include "vector.h"

INLINE Floats maximum(Floats a, Floats b) { return choose(a > b, a, b); }
INLINE Floats minimum(Floats a, Floats b) { return choose(a < b, a, b); }
INLINE Floats power_of_two(Floats x) { return power_of_two_by_bits(x); }
INLINE float sum_lanes(Floats a) { return (a[0] + a[2]) + (a[1] + a[3]); }

INLINE Four sum_lanes_of_four(const Floats *v) {
    return (Four){sum_lanes(v[0]), sum_lanes(v[1]), sum_lanes(v[2]), sum_lanes(v[3])};
}

INLINE Floats root(Floats square) {
#ifdef __aarch64__
    return (Floats)vsqrtq_f32((float32x4_t)square);
#else
    Floats result;
    for (int lane = 0; lane < LANES; lane++) result[lane] = __builtin_sqrtf(square[lane]);
    return result;
#endif
}

INLINE Floats less_distance(Floats eta, Floats square) { return eta - root(square) * LOG2_E; }
INLINE Floats rough_inverse(Floats x) { return 1.0f / x; }
INLINE Floats rough_inverse_root(Floats x) { return 1.0f / root(x); }

INLINE Floats rough_one_plus_exp(Floats x) {
    return one_plus_exp_by_bits(minimum(maximum(x, splat(-ROUGH_RANGE)), splat(ROUGH_RANGE)));
}

#include "table.h"
