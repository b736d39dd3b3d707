/* Chooses an instruction set at run time. */
#include "search/kernels/kernels.h"

#include <string.h>

const struct kernels *kernels_named(const char *name)
{
#ifdef __x86_64__
    if (strcmp(name, "avx512") == 0 && __builtin_cpu_supports("avx512f") &&
        __builtin_cpu_supports("avx512dq"))
        return &kernels_avx512;
    if (strcmp(name, "avx2") == 0 && __builtin_cpu_supports("avx2") &&
        __builtin_cpu_supports("fma"))
        return &kernels_avx2;
#endif
    return strcmp(name, "portable") == 0 ? &kernels_portable : NULL;
}

const struct kernels *kernels_best(void)
{
    const struct kernels *kernels = kernels_named("avx512");
    if (!kernels)
        kernels = kernels_named("avx2");
    return kernels ? kernels : &kernels_portable;
}
