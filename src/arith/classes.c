#include "arith/classes.h"

#include "arith/factor.h"
#include "arith/modular.h"

#include <string.h>

/* How many of the residues are below this one. */
static uint32_t place_of(const struct classes *classes, uint32_t residue)
{
    uint32_t low = 0;
    for (uint32_t high = classes->count; low < high;) {
        uint32_t middle = (low + high) / 2;
        if (classes->residues[middle] < residue)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

bool classes_include(struct classes *classes, uint32_t residue)
{
    if (classes_have(classes, residue))
        return true;
    if (classes->count == MOST_CLASSES)
        return false;
    uint32_t place = place_of(classes, residue), *at = classes->residues + place;
    memmove(at + 1, at, (classes->count++ - place) * sizeof *at);
    *at = residue;
    return true;
}

bool classes_have(const struct classes *classes, uint128_t x)
{
    uint32_t residue = classes->modulus > 1 ? (uint32_t)remainder_128(x, classes->modulus) : 0;
    uint32_t place = place_of(classes, residue);
    return place < classes->count && classes->residues[place] == residue;
}

uint64_t classes_nearest(const struct classes *classes, uint64_t x, bool down)
{
    uint32_t modulus = classes->modulus, count = classes->count;
    uint32_t residue = (uint32_t)(x % modulus), place = place_of(classes, residue + down);
    uint64_t start = x - residue;
    if (!down)
        return start + (place < count ? classes->residues[place] : modulus + *classes->residues);
    if (place)
        return start + classes->residues[place - 1];
    return start ? start - modulus + classes->residues[count - 1] : 0;
}

uint32_t classes_within(const struct classes *classes, uint32_t x, uint32_t divisor)
{
    uint32_t count = 0;
    for (uint32_t i = 0; i < classes->count; i++)
        count += classes->residues[i] % divisor == x % divisor;
    return count;
}

bool classes_cover(const struct classes *outer, const struct classes *inner)
{
    uint32_t common = (uint32_t)gcd_64(outer->modulus, inner->modulus);
    for (uint32_t i = 0; i < inner->count; i++)
        if (classes_within(outer, inner->residues[i], common) < outer->modulus / common)
            return false;
    return true;
}

uint32_t classes_gcd(const struct classes *classes)
{
    uint64_t common = classes->modulus;
    for (uint32_t i = 0; i < classes->count; i++)
        common = gcd_64(common, classes->residues[i]);
    return (uint32_t)common;
}

double classes_share(const struct classes *classes)
{
    struct factors factors = {0};
    uint64_t all = classes->modulus, held = 0;
    factor_64(&factors, classes->modulus);
    for (uint32_t i = 0; i < factors.count; i++)
        all -= all / factors.primes[i];
    for (uint32_t i = 0; i < classes->count; i++)
        held += gcd_64(classes->residues[i], classes->modulus) == 1;
    return (double)held / (double)all;
}
