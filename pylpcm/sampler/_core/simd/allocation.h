/* The chance that a split sends each member to its second side. It only shapes a proposal, so single
 * precision will do. */
#include "kernel.h"

#define LANES 4
#define TARGET
#include "vector.h"

typedef float LooseFloats __attribute__((vector_size(4 * LANES), may_alias, aligned(4)));

/* No chance is further from a half than these log odds, in base 2. */
#define WIDEST_LEAD 40.0f

/* At a squared distance D from the centre, a side's weight is in proportion to
 * (1 + slope D)^-power. */
typedef struct {
    float centre[MOST_DIMENSIONS], slope, power;
} Side;

/* Sets the odds of the second side for the members first <= m < last, and up to LANES beyond.
 * `lead` is the log of the ratio of the sides' weights at their centres. */
static inline void set_odds(const Side *sides, float lead, const float *Z, size_t stride, int d,
                            int first, int last, float *odds) {
    for (int member = first; member < last; member += LANES) {
        Floats squares[2] = {{0}, {0}};
        for (int k = 0; k < d; k++)
            for (int side = 0; side < 2; side++) {
                const Floats apart = *(const LooseFloats *)(Z + k * stride + member) - sides[side].centre[k];
                squares[side] += apart * apart;
            }
        Floats x = LOG2_E * (lead + sides[0].power * log_one_plus(sides[0].slope * squares[0]) -
                             sides[1].power * log_one_plus(sides[1].slope * squares[1]));
        x = choose(x < WIDEST_LEAD, x, splat(WIDEST_LEAD));
        x = choose(x > -WIDEST_LEAD, x, splat(-WIDEST_LEAD));
        *(LooseFloats *)(odds + member) = power_of_two_by_bits(x);
    }
}
