/* A list of dyads, and what each adds to a sum that took every dyad for a zero or a plain tie. */
#ifndef PYLPCM_LISTED_H
#define PYLPCM_LISTED_H

/* Each array may be read, and each result written, for PADDING entries beyond the count. */
typedef struct {
    const int *senders, *receivers;
    int count;
    int is_level; /* all actors have the same effects */
} Listed;

/* A dyad's cost for the value y, where sp(x) = log(1 + e^x) and x = intercept + slope * eta.
 *
 * COUNT            y sp(-eta), where eta has had the log of the size taken off
 * GRADE            sp(cuts[y] - eta) + sp(eta - cuts[y + 1]), less a zero's cost
 * LOG_NORMAL       weight (y - x)^2 / 2
 * TRUNCATED_COUNT  y sp(-x) + log(e^(weight sp(x)) - 1), where the weight is the size
 * UNSEEN           -sp(eta + slope * y), which sums over a dyad whose tie back is y
 */
enum { COUNT, GRADE, LOG_NORMAL, TRUNCATED_COUNT, UNSEEN };

typedef struct {
    int kind;
    float intercept, slope, weight;
    float gap; /* under GRADE, the width of the grade 0, or 0 if none lies below it */
    float gap_odds; /* e^-gap, or 0 */
    const float *cuts, *cut_odds; /* the second are e^cuts, within e^40 of 1 */
} Law;

#endif
