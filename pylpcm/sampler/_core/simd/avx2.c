#include "kernel.h"

#ifdef PYLPCM_X86
#include <immintrin.h>

#define LANES 8
#define TARGET __attribute__((target("avx2,fma")))
#define KERNEL avx2_kernel
#include "vector.h"

INLINE Floats maximum(Floats a, Floats b) { return _mm256_max_ps(a, b); }
INLINE Floats minimum(Floats a, Floats b) { return _mm256_min_ps(a, b); }
INLINE Floats power_of_two(Floats x) { return power_of_two_by_bits(x); }
INLINE Floats rough_inverse(Floats x) { return 1.0f / x; }
INLINE Floats rough_inverse_root(Floats x) { return _mm256_rsqrt_ps(x); }

INLINE Floats rough_one_plus_exp(Floats x) {
    return one_plus_exp_by_bits(minimum(maximum(x, splat(-ROUGH_RANGE)), splat(ROUGH_RANGE)));
}

INLINE Floats less_distance(Floats eta, Floats square) {
    return eta - _mm256_sqrt_ps(square) * LOG2_E;
}

INLINE float sum_lanes(Floats a) {
    __m128 four = _mm256_castps256_ps128(a) + _mm256_extractf128_ps(a, 1);
    __m128 two = four + _mm_movehl_ps(four, four);
    return two[0] + two[1];
}

INLINE Four sum_lanes_of_four(const Floats *v) {
    Floats sums = _mm256_hadd_ps(_mm256_hadd_ps(v[0], v[1]), _mm256_hadd_ps(v[2], v[3]));
    return _mm256_castps256_ps128(sums) + _mm256_extractf128_ps(sums, 1);
}

#include "table.h"
#endif
