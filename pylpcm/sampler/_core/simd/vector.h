/* Vector arithmetic that reads the same at any width. Define LANES and TARGET first.
 *
 * Each instruction set then adds maximum, minimum, the sums of lanes, power_of_two, three rough_ functions,
 * and less_distance(eta, square), which is eta - sqrt(square) * LOG2_E.
 */

#define INLINE static inline __attribute__((always_inline)) TARGET
#define LOG2_E 1.44269504f
#define LN_2 0.693147181f
/* rough_one_plus_exp() holds its exponent within this. */
#define ROUGH_RANGE 40.0f

typedef float Floats __attribute__((vector_size(4 * LANES), may_alias));
typedef float Four __attribute__((vector_size(16), may_alias));
typedef int Ints __attribute__((vector_size(4 * LANES), may_alias));
typedef unsigned Bits __attribute__((vector_size(4 * LANES), may_alias));

INLINE Floats splat(float x) { return x - (Floats){0}; }
INLINE Floats load(const float *aligned) { return *(const Floats *)aligned; }
INLINE Floats minus_abs(Floats x) { return (Floats)((Bits)x | 0x80000000u); }

INLINE Floats choose(Ints condition, Floats yes, Floats no) {
    return (Floats)((condition & (Ints)yes) | (~condition & (Ints)no));
}

/* GCC refuses the conditional operator between these vectors and the results of arithmetic. */
INLINE Floats either(int condition, Floats yes, Floats no) { return condition ? yes : no; }

/* True in the first `count` lanes. */
INLINE Ints first_lanes(int count) {
    static const int index[PADDING] __attribute__((aligned(64))) = {0, 1, 2,  3,  4,  5,  6,  7,
                                                                    8, 9, 10, 11, 12, 13, 14, 15};
    return *(const Ints *)index < count;
}

/* 2^x for |x| < 126. Adding 1.5 * 2^23 leaves the nearest integer in the low bits. */
INLINE Floats power_of_two_by_bits(Floats x) {
    Floats shifted = x + 12582912.0f, f = x - (shifted - 12582912.0f);
    /* Minimax on [-1/2, 1/2], with a relative error of 2.6e-6. */
    Floats p = (((0.00957010256f * f + 0.0559178601f) * f + 0.240247448f) * f + 0.693121815f) * f +
               0.999999261f;
    return (Floats)((Bits)p + ((Bits)shifted << 23));
}

/* 1 + e^x, with a relative error of 1e-4. As a fixed-point number, x / log 2 = k + f has the bits of
 * the float 2^k (1 + f) (Schraudolph 1999), and a cubic in m = 1 + f gives 2^f. */
#define BITS_OF_EXP (LOG2_E * 8388608.0f)
INLINE Floats one_plus_exp_by_bits(Floats x) {
    const Ints bits = __builtin_convertvector(x * BITS_OF_EXP + 127 * 8388608.0f, Ints);
    const Floats m = (Floats)((bits & 0x007fffff) | 0x3f800000);
    return (Floats)(bits & 0x7f800000) * (((0.07802466f * m - 0.00800639f) * m + 0.47777183f) * m + 0.45213521f) + 1.0f;
}

/* log(1 + q) for -0.9 < q < 2^126, with a small relative error even where 1 + q rounds to 1. */
INLINE Floats log_one_plus(Floats q) {
    Ints k = ((Ints)(q + 1.0f) - 0x3f3504f3) >> 23; /* (1 + q) / 2^k is within sqrt(2) of 1 */
    Floats scale = (Floats)((Bits)(127 - k) << 23);
    Floats f = q * scale + (scale - 1.0f), s = f / (f + 2.0f), s2 = s * s;
    Floats series = ((2.0f / 7 * s2 + 2.0f / 5) * s2 + 2.0f / 3) * s2 + 2.0f;
    return __builtin_convertvector(k, Floats) * LN_2 + s * series;
}
