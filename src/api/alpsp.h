/* libalpsp: absolute Lucas pseudoprimes, Carmichael numbers and Lucas-Carmichael numbers.
 *
 * Numbers go in and out as text, so that any language can pass them. A record is n and then its
 * primes, such as "561 3 11 17". See alpsp(3). */
#ifndef ALPSP_H
#define ALPSP_H

#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#ifdef __GNUC__
#define ALPSP_PUBLIC __attribute__((visibility("default")))
#else
#define ALPSP_PUBLIC
#endif

/* Some settings, and the outcome of the last call. One thread at a time may use it. */
typedef struct alpsp alpsp;

/* Takes one record, which lasts until it returns. Returns 0 to go on, and anything else to stop. */
typedef int (*alpsp_visitor)(void *context, const char *record);

/* Is told which share of a call is done, from 0 to 1. Returns 0 to go on, and anything else to stop
 * the call, which then returns ALPSP_STOPPED. */
typedef int (*alpsp_watcher)(void *context, double share);

#define ALPSP_STOPPED (-2)

ALPSP_PUBLIC const char *alpsp_version(void);

/* Returns NULL when memory runs out. */
ALPSP_PUBLIC alpsp *alpsp_new(void);
ALPSP_PUBLIC void alpsp_free(alpsp *query);

/* Sets "family", "discriminant", "bound", "from", "multiple-of", "factors", "least-prime",
 * "largest-prime", "prime-residue", "residue", "first", "shard", "threads", "test", "base",
 * "parameters", "bits", "twos", "selfridge", "records" or "seed", as that option of the tools does.
 * NULL or "" restores the default. Returns 0, or -1 on an error. */
ALPSP_PUBLIC int alpsp_set(alpsp *query, const char *name, const char *value);

/* Has the watcher called about ten times a second during later calls, on the caller's thread. NULL
 * is for none. */
ALPSP_PUBLIC void alpsp_watch(alpsp *query, alpsp_watcher watcher, void *context);

/* Both visit their records in ascending order, on the caller's thread. With no visitor, they keep
 * them for alpsp_records. They return how many were visited, or -1 on an error. */
ALPSP_PUBLIC int64_t alpsp_tabulate(alpsp *query, alpsp_visitor visitor, void *context);
ALPSP_PUBLIC int64_t alpsp_complete(alpsp *query, const char *preproduct, alpsp_visitor visitor,
                                    void *context);

/* A table in pieces. alpsp_open searches, and returns 0 or -1. Each alpsp_read then keeps the next
 * records for alpsp_records, and returns how many: at most `most`, 0 at the end, or -1. With
 * "first", a read may search further. */
ALPSP_PUBLIC int alpsp_open(alpsp *query);
ALPSP_PUBLIC int64_t alpsp_read(alpsp *query, size_t most);

/* Returns how many records alpsp_tabulate would visit, or -1 on an error. For each k below `size`,
 * counts[k] becomes the number with k primes. */
ALPSP_PUBLIC int64_t alpsp_count(alpsp *query, int64_t *counts, size_t size);

/* Takes a number, or a record. Returns 1 if it belongs to the family, and keeps its record; 0 if it
 * does not; and -1 on an error, or if it is too hard to factor. */
ALPSP_PUBLIC int alpsp_check(alpsp *query, const char *number);

/* Returns 1 if the number, or record, is composite and passes all the tests of alpsp-test(1) that
 * are named, such as "strong,strong-lucas"; 0 if not; and -1 on an error. */
ALPSP_PUBLIC int alpsp_fools(alpsp *query, const char *number, const char *tests);

/* Makes "records" different numbers of the family with so many "bits", which fool all the tests
 * that are named; NULL or "" names none. They are visited or kept as by alpsp_tabulate, in no
 * order. */
ALPSP_PUBLIC int64_t alpsp_construct(alpsp *query, const char *tests, alpsp_visitor visitor,
                                     void *context);

/* What the last call kept, one record a line; and its error, reason or note. Either may be "", and
 * lasts until the next call that is not one of these two. */
ALPSP_PUBLIC const char *alpsp_records(const alpsp *query);
ALPSP_PUBLIC const char *alpsp_message(const alpsp *query);

/* The kind of the error if the last call returned -1, and else 0. It leaves the two strings. */
ALPSP_PUBLIC int alpsp_error(const alpsp *query);

#define ALPSP_ERROR_VALUE 1 /* a setting or an argument */
#define ALPSP_ERROR_MEMORY 2
#define ALPSP_ERROR_SYSTEM 3 /* a file or a thread */
#define ALPSP_ERROR_FAULT 4  /* a fault in alpsp */

#ifdef __cplusplus
}
#endif

#endif
