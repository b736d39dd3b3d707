/* Fails unless free_stack gives the room of the first thread, and of one with a small stack. */
#include "run/stack.h"

#include <pthread.h>

static void *measure(void *room)
{
    *(size_t *)room = free_stack();
    return NULL;
}

int main(void)
{
    size_t first = free_stack(), second = 0;
    pthread_t thread;
    pthread_attr_t small;
    if (pthread_attr_init(&small) || pthread_attr_setstacksize(&small, 1 << 18) ||
        pthread_create(&thread, &small, measure, &second) || pthread_join(thread, NULL))
        return 2;
    return !(first > 3 << 20 && first < 4 << 20 && second > 1 << 17 && second < 1 << 19);
}
