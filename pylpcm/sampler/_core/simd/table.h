/* All the kernels of one instruction set, under the name KERNEL. */
#include "dyads.h"

#include "bernoulli.h"
#include "bernoulli_gradient.h"
#include "general.h"
#include "grid.h"
#include "near.h"
#include "ties.h"

const Kernel KERNEL = {row_change,         triangle,         gradient,
                       general_row_change, general_triangle, general_gradient,
                       tie_lengths,        far_pairs,        near_pairs};
