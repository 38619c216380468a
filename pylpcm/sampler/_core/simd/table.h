/* All the kernels of one instruction set, under the name KERNEL. */
#include "dyads.h"

#include "bernoulli.h"
#include "general.h"
#include "gradient.h"
#include "grid.h"
#include "listed_sums.h"
#include "near.h"
#include "paired.h"
#include "ties.h"

const Kernel KERNEL = {
    row_change,         triangle,              gradient,
    general_row_change, general_triangle,      general_gradient,
    paired_row_change,  paired_triangle,       paired_gradient,
    listed_predictors,  listed_row_predictors, listed_cost,      listed_scores, listed_gradient,
    tie_lengths,        make_field,            read_field,       near_pairs,
};
