/* The kernels for any processor. On ARM they have primitives of their own. */
#define KERNELS kernels_portable
#define KERNELS_NAME "portable"

#include "search/kernels/neon.h"

#include "search/kernels/all.h"
