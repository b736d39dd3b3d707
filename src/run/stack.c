#include "run/stack.h"

#include <pthread.h>
#include <stdint.h>

#if defined __linux__
#include <sys/auxv.h>
#include <sys/resource.h>
#elif defined __FreeBSD__
#include <pthread_np.h>
#endif

/* The lowest address of this thread's stack, or 0. */
static uintptr_t stack_bottom(uintptr_t here)
{
#if defined __linux__
    /* The first thread's stack grows to its limit, but musl reports only what it has reached. The
     * program's name lies within a page of its top. With no limit, take 8 MiB. */
    struct rlimit limit;
    uintptr_t top = getauxval(AT_EXECFN) + 4096;
    if (getrlimit(RLIMIT_STACK, &limit) == 0) {
        uintptr_t size = limit.rlim_cur < top ? limit.rlim_cur : 8 << 20;
        if (here < top && top - here < size)
            return top - size;
    }
#endif
    void *bottom = NULL;
#if defined __APPLE__
    bottom =
        (char *)pthread_get_stackaddr_np(pthread_self()) - pthread_get_stacksize_np(pthread_self());
#elif defined __linux__ || defined __FreeBSD__
    pthread_attr_t attributes;
#ifdef __FreeBSD__
    if (pthread_attr_init(&attributes) != 0 ||
        pthread_attr_get_np(pthread_self(), &attributes) != 0)
#else
    if (pthread_getattr_np(pthread_self(), &attributes) != 0)
#endif
        return 0;
    pthread_attr_getstack(&attributes, &bottom, &(size_t){0});
    pthread_attr_destroy(&attributes);
#endif
    return (uintptr_t)bottom < here ? (uintptr_t)bottom : 0;
}

size_t free_stack(void)
{
    uintptr_t here = (uintptr_t)__builtin_frame_address(0), bottom = stack_bottom(here);
    return bottom ? here - bottom : 0;
}
