/* Reads a list as people publish it; alpsp(5) gives the rules. The first lines are held until they
 * show where the data starts and what its layout is, however long they take to come. */
#ifndef ALPSP_TEXT_LIST_H
#define ALPSP_TEXT_LIST_H

#include "text/entries.h"

/* More lines of text than this before the data are not a title, but the wrong file. */
#define TITLE_LIMIT 20

/* The layout is settled from at most this many rows. */
#define SAMPLE_ROWS 8

struct list {
    struct entries entries;
    bool settled;
    bool refused; /* the input is JSON with objects, and no more of it is read */
    /* While only brackets and spaces have come, the last of those brackets, or '[' before any. */
    char leading;
    struct list_line held[TITLE_LIMIT + SAMPLE_ROWS]; /* these own their text */
    struct row rows[TITLE_LIMIT + SAMPLE_ROWS];       /* of those lines */
    size_t held_count, passed; /* the first so many are answered or skipped already */
    uint64_t titles, first_title, title_sums[TITLE_LIMIT];
    char title[EXCERPT_SIZE];
    /* A line that goes on after a backslash, as bc writes a long number, or inside quotes. */
    char *joined;
    size_t joined_size, joined_capacity;
    uint64_t joined_from; /* 0 for none */
    bool in_quotes;
};

void list_open(struct list *list, struct list_options options, const struct list_events *events,
               void *context);
void list_offer(struct list *list, struct list_line line);

/* Reads what is still held, and frees the list. Returns false if memory ever ran out. */
bool list_close(struct list *list);

#endif
