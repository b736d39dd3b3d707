#include "criterion/record_text.h"

#include "base/decimal.h"

#include <string.h>

size_t record_text_room(struct any_record record)
{
    if (record.plain)
        return PLAIN_TEXT_ROOM;
    return 2 * mpz_sizeinbase(record.big->n, 10) + 4 * record.big->count + 16;
}

static char *text_before(char *end, const char *text)
{
    size_t size = strlen(text);
    /* NOLINTNEXTLINE(bugprone-not-null-terminated-result): it goes before other text */
    return memmove(end - size, text, size);
}

static char *digits_before(char *end, const mpz_t x, int radix)
{
    if (radix == 10 && fits_128(x))
        return decimal_before(end, from_mpz_128(x));
    return text_before(end, mpz_get_str(end - mpz_sizeinbase(x, radix) - 2, radix, x));
}

static char *n_before(char *end, struct any_record record, int radix)
{
    if (record.big)
        return digits_before(end, record.big->n, radix);
    if (radix == 10 && record.plain->n != CAPPED)
        return decimal_before(end, record.plain->n);
    mpz_t n;
    mpz_init(n);
    record_to_mpz(n, record.plain);
    end = digits_before(end, n, radix);
    mpz_clear(n);
    return end;
}

char *record_text_before(char *end, struct any_record record, enum record_format format)
{
    if (format == FORMAT_HEX)
        return text_before(n_before(end, record, 16), "0x");
    bool list = format == FORMAT_LIST;
    size_t count = record.plain ? record.plain->count : record.big->count;
    if (count < 2 || !(list || format == FORMAT_RECORDS))
        count = 0; /* one factor is no factorisation */
    if (list)
        end = text_before(end, "]]");
    while (count--) {
        end = record.plain ? decimal_before(end, record_prime(record.plain, count))
                           : digits_before(end, record.big->factors[count], 10);
        if (!list)
            *--end = ' ';
        else if (count)
            end = text_before(end, ", ");
    }
    return list ? text_before(n_before(text_before(end, ", ["), record, 10), "[")
                : n_before(end, record, 10);
}
