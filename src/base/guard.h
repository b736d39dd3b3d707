/* How work ends early. Each thread that works for a call runs under a guard, which serves two ends:
 *
 * - A long loop asks `must_stop` now and then. Once that is true it stays true, and the loop
 * returns with its memory freed and its result unfinished. Whoever set the guard throws that result
 * away.
 * - REQUIRE checks a range that the code relies on, in every build. It fails only through a fault
 * of ours. The thread then jumps back to its guard, and leaks what it held.
 *
 * A thread finds its guard through a thread-local pointer, which is set only during a call. */
#ifndef ALPSP_BASE_GUARD_H
#define ALPSP_BASE_GUARD_H

#include <setjmp.h>
#include <stdbool.h>

struct guard {
    /* If not NULL, `must_stop` asks this, which returns a reason to stop or NULL. */
    const char *(*poll)(void *context);
    void *context;
    const char *reason; /* why the work is unfinished, in words that outlast it; else NULL */
    jmp_buf escape;
};

/* Calls the body on this thread. Returns whether it came to its end with no reason to stop. */
bool guard_run(struct guard *guard, void (*body)(void *argument), void *argument);

/* The same under a copy of this thread's guard, which then gets the reason. So a failed check in
 * the body comes back here. */
bool guard_again(void (*body)(void *argument), void *argument);

bool must_stop(void);

/* The reason why this thread must stop, without a poll; or NULL. */
const char *stop_reason(void);

/* Gives this thread a reason to stop, unless it has one. */
void stop_for(const char *reason);

/* The reasons that are no fault of ours. */
extern const char stopped_by_memory[], stopped_by_stack[];

/* Stops the work unless an allocation has succeeded, and returns whether it has. */
static inline bool got_memory(bool succeeded)
{
    if (!succeeded)
        stop_for(stopped_by_memory);
    return succeeded;
}

#define QUOTED(text) #text
#define QUOTED_VALUE(macro) QUOTED(macro)
#define REQUIRE(condition)                                                                         \
    (__builtin_expect(!(condition), 0)                                                             \
         ? guard_escape("a check of a range failed, which is a fault in alpsp: " __FILE__          \
                        ":" QUOTED_VALUE(__LINE__) ": " #condition)                                \
         : (void)0)

/* With no guard, this traps. */
_Noreturn void guard_escape(const char *reason) __attribute__((cold));

#endif
