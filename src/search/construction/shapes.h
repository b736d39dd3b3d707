/* A shape is the three multipliers m of the primes sign + h m. It puts h in one class modulo their
 * product, and each ruling prime then leaves h some classes modulo itself. */
#ifndef ALPSP_SEARCH_CONSTRUCTION_SHAPES_H
#define ALPSP_SEARCH_CONSTRUCTION_SHAPES_H

#include "search/construction/demands.h"

struct shape {
    uint32_t multipliers[3]; /* ascending, odd and pairwise coprime */
    uint64_t product;
};

/* Lists at most so many shapes that can meet the demands, with the least products first. Returns
 * how many. When memory runs out, it stops the work. */
size_t list_shapes(const struct demands *demands, struct shape *shapes, size_t most);

/* Before any ruling prime has joined it, the modulus of h is the shape's product times this power
 * of 2. */
static inline uint32_t modulus_twos(const struct demands *demands)
{
    return demands->twos + 2;
}

/* Draws a class of h in which the criterion holds, and each of the first `ruled` ruling primes has
 * one symbol at the three primes. Returns false if there is none. */
bool draw_class(const struct demands *demands, const struct shape *shape, size_t ruled,
                uint64_t *random, mpz_t residue, mpz_t modulus);

/* Sets p to the number that h gives for the multiplier in that place. */
void shape_prime(mpz_t p, const struct demands *demands, const struct shape *shape, size_t place,
                 const mpz_t h);

/* Whether the conditions from `first` up to `end` hold at h. */
bool meets_conditions(const struct demands *demands, const struct shape *shape, const mpz_t h,
                      size_t first, size_t end, mpz_t scratch[3]);

#endif
