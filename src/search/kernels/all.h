/* Compiles every kernel with the primitives of the including file. */
#include "search/kernels/branch.h"
#include "search/kernels/divide.h"
#include "search/kernels/join.h"
#include "search/kernels/ladder.h"
#include "search/kernels/powers.h"
#include "search/kernels/prune.h"
#include "search/kernels/scan.h"
#include "search/kernels/screen.h"
#include "search/kernels/sift.h"
#include "search/kernels/strike.h"
#include "search/kernels/sweep.h"
#include "search/kernels/thirds.h"
#include "search/kernels/walk.h"
#include "search/kernels/wide.h"

#ifdef KERNELS
const struct kernels KERNELS = {
    .name = KERNELS_NAME,
    .branch = branch_kernel,
    .join = join_kernel,
    .prune = prune_kernel,
    .divide = divide_kernel,
    .sift = sift_kernel,
    .screen = screen_kernel,
    .ladder = ladder_kernel,
    .wide_product = wide_product_kernel,
    .wide_ladder = wide_ladder_kernel,
    .scan = scan_kernel,
    .thirds = thirds_kernel,
    .quotients = quotients_kernel,
    .walk = walk_kernel,
    .sweep = sweep_kernel,
    .note = note_kernel,
    .powers = powers_kernel,
    .prime_powers = prime_powers_kernel,
    .strike = strike_kernel,
};
#endif
