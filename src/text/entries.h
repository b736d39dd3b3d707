/* Reads the lines of data of a list, once its layout is known. */
#ifndef ALPSP_TEXT_ENTRIES_H
#define ALPSP_TEXT_ENTRIES_H

#include "criterion/big_record.h"
#include "text/columns.h"
#include "text/layout.h"

/* One n of the list. */
struct entry {
    const struct record *plain; /* if the line is as the tools write it; else NULL */
    struct big_record *record;  /* if `plain` is NULL; its factors are ascending, or none */
    struct span text;           /* for a message */
    bool cut_short;             /* a bare n without a line end, after records with factors */
};

/* What a list tells its reader. A line counts from 1. */
struct list_events {
    void (*entry)(void *context, uint64_t line, const struct entry *entry);
    void (*fault)(void *context, uint64_t line, const char *why);
    void (*note)(void *context, uint64_t line, const char *what);
};

struct list_line {
    struct span text;
    uint64_t number;
    bool ended; /* by a line end, and not by the end of the input */
};

struct list_options {
    enum layout layout;
    size_t column;    /* from 1; 0 for none */
    bool several;     /* `auto` takes a line that is no record for separate numbers */
    bool hexadecimal; /* digits without 0x are read in base 16 */
};

struct entries {
    struct list_options options;
    enum layout layout; /* LAYOUT_AUTO: each line is a record, or else separate numbers */
    struct columns columns;
    const struct list_events *events;
    void *context;
    bool out_of_memory;
    bool had_factors, had_index; /* of the entry before */
    bool noted_word;             /* one with digits that was passed over */
    mpz_t index;
    /* For the present line. */
    char *scratch;
    size_t scratch_capacity;
    struct row row;
    struct span passed; /* a word with digits in a column that is not read */
    struct big_record record;
};

void entries_open(struct entries *entries, struct list_options options,
                  const struct list_events *events, void *context);
void entries_read(struct entries *entries, struct list_line line);
void entries_close(struct entries *entries);

/* Fills entries->row from the chosen columns of a line. Returns false when memory runs out. */
bool entries_scan(struct entries *entries, struct span text);

/* Reports a fault, or a note. */
void entries_tell(const struct entries *entries, bool fault, uint64_t line, const char *format, ...)
    __attribute__((format(printf, 4, 5)));

#endif
