/* What to do with a class, by a model of the costs that is the same on every machine.
 *
 * The verdicts decide which unit owns a number. So all of model.c belongs to the state format; what
 * may be retuned is in struct flips_tuning. */
#ifndef ALPSP_SEARCH_FLIPS_MODEL_H
#define ALPSP_SEARCH_FLIPS_MODEL_H

#include "search/flips/class.h"

enum class_way { CLASS_EMPTY, CLASS_DECIDE, CLASS_MEET, CLASS_STEP };

#define NO_PRIME UINT32_MAX

struct class_verdict {
    enum class_way way;
    /* The prime to decide. A class that steps has one too, in case it is too long for one unit; or
     * NO_PRIME if it cannot be split. */
    uint32_t prime;
    double cycles; /* for one that decides, a guess */
    double sets;   /* about how many sets of flips fit its slack */
    double setup;  /* the cycles of a meeting that come before its first pass */
};

/* Also sets the class's level and steepness. */
struct class_verdict judge_class(const struct ground *ground, struct class *class);

#endif
