#include "search/search.h"
static inline bool may_have_huge_prime(const struct search_params *params)
{
    return params->bound.capped > BOUND_LIMIT;
}
