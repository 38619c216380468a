#include "kernel.h"

#ifdef PYLPCM_X86
#include <immintrin.h>

#define LANES 16
#define TARGET __attribute__((target("avx512f,avx512dq,fma")))
#define KERNEL avx512_kernel
#include "vector.h"

INLINE Floats maximum(Floats a, Floats b) { return _mm512_max_ps(a, b); }
INLINE Floats minimum(Floats a, Floats b) { return _mm512_min_ps(a, b); }
INLINE float sum_lanes(Floats a) { return _mm512_reduce_add_ps(a); }

INLINE Four sum_lanes_of_four(const Floats *v) {
    Floats low = _mm512_unpacklo_ps(v[0], v[1]) + _mm512_unpackhi_ps(v[0], v[1]);
    Floats high = _mm512_unpacklo_ps(v[2], v[3]) + _mm512_unpackhi_ps(v[2], v[3]);
    Floats sums = _mm512_shuffle_ps(low, high, 0x44) + _mm512_shuffle_ps(low, high, 0xee);
    __m256 eight = _mm512_castps512_ps256(sums) + _mm512_extractf32x8_ps(sums, 1);
    return _mm256_castps256_ps128(eight) + _mm256_extractf128_ps(eight, 1);
}

/* A Newton step on the 14-bit estimate takes a quarter of the time of the exact instruction. */
INLINE Floats less_distance(Floats eta, Floats square) {
    Floats inverse = _mm512_rsqrt14_ps(square), estimate = square * inverse;
    return eta - estimate * (1.5f * LOG2_E - 0.5f * LOG2_E * (inverse * estimate));
}

INLINE Floats power_of_two(Floats x) {
    Floats f = _mm512_reduce_ps(x, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC);
    /* Minimax on [0, 1], with a relative error of 2.6e-6. */
    Floats p = (((0.0135341678f * f + 0.0520114608f) * f + 0.241442757f) * f + 0.693003834f) * f +
               1.00000259f;
    return _mm512_scalef_ps(p, x);
}

INLINE Floats rough_inverse(Floats x) { return _mm512_rcp14_ps(x); }
INLINE Floats rough_inverse_root(Floats x) { return _mm512_rsqrt14_ps(x); }

INLINE Floats rough_one_plus_exp(Floats x) {
    x = _mm512_range_ps(x, splat(ROUGH_RANGE), 2) * LOG2_E; /* the smaller size, with the sign of x */
    Floats f = _mm512_reduce_ps(x, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC);
    return 1.0f + _mm512_scalef_ps(((0.07802466f * f + 0.22606759f) * f + 0.69583303f) * f + 0.99992531f, x);
}

#include "table.h"
#endif
