/* The number syntax, and the properties of tests/fuzz under seeded mutations. */
#include "unit.h"

#include "../fuzz/targets.h"
#include "base/number.h"
#include "run/checksum.h"
#include "run/state/journal.h"
#include "run/system.h"

#include <string.h>
#include <unistd.h>

static const char *parse(mpz_t value, const char *text)
{
    return parse_number(value, (struct span){text, strlen(text)});
}

void test_numbers(void)
{
    static const char *const good[][2] = {
        {"1000000", "1000000"},
        {"1e15", "1000000000000000"},
        {"2.5e9", "2500000000"},
        {"1E+15", "1000000000000000"},
        {"10^15", "1000000000000000"},
        {"10**15", "1000000000000000"},
        {"2^64", "18446744073709551616"},
        {"2^64-1", "18446744073709551615"},
        {"1_000_000", "1000000"},
        {"11*13*17*19", "46189"},
        {"1e23", "100000000000000000000000"},
        {"-7", "-7"},
        {"+5", "5"},
        {"9.007199254740993e15", "9007199254740993"},
        {"46189.0", "46189"},
        {"1500e-2", "15"},
        {"2*10^3 + 1", "2001"},
        {"-2^2", "-4"},
        {"007", "7"},
        {"0x10", "16"},
        {"0XfF_ff*2", "131070"},
        {"0.0", "0"},
        {"1.234e3", "1234"},
        {"2^3^2", "512"},
        {"3*11*16+1", "529"},
        {"(6*6+1)(12*6+1) * [18*6+1]", "294409"},
        {"2^{3+1} - -1", "17"},
        {"(-1)^-3 + 1^1e100", "0"},
    };
    static const char *const bad[][2] = {
        {"1.5", "whole"},
        {"1e-3", "whole"},
        {"2^-1", "whole"},
        {"1.2345e3", "whole"},
        {"46,189", "ambiguous"},
        {"1.000", "ambiguous"},
        {"1,00,000", "ambiguous"},
        {"1 000", "ambiguous"},
        {"1e10000", "10,000 digits"},
        {"9^99999999999", "10,000 digits"},
        {"1e99999999999999999999", "10,000 digits"},
        {"1e9999*10", "10,000 digits"},
        {"", "not a number"},
        {"1e", "not a number"},
        {"0x", "not a number"},
        {"0x1g", "not a number"},
        {"1__0", "not a number"},
        {"_1", "not a number"},
        {"1_", "not a number"},
        {"(1+2", "brackets"},
        {"1+2)", "brackets"},
        {"(1+2]", "not a number"},
        {"()", "not a number"},
        {"9^9^9", "10,000 digits"},
        {"nan", "not a number"},
        {"--1", "not a number"},
        {"3*", "not a number"},
    };
    mpz_t value, expected;
    mpz_inits(value, expected, NULL);
    for (size_t i = 0; i < LENGTH_OF(good); i++) {
        mpz_set_str(expected, good[i][1], 10);
        CHECK(!parse(value, good[i][0]) && mpz_cmp(value, expected) == 0);
    }
    for (size_t i = 0; i < LENGTH_OF(bad); i++) {
        const char *error = parse(value, bad[i][0]);
        CHECK(error && strstr(error, bad[i][1]));
    }
    CHECK(!parse(value, "9e9999") && mpz_sizeinbase(value, 2) == 33220);
    mpz_clears(value, expected, NULL);
}

/* Runs a target on many slight mutations of a seed. Returns the sum of what it accepted. */
static size_t mutate(size_t (*target)(const uint8_t *, size_t), const void *seed, size_t size)
{
    static const char alphabet[] = "0123456789 ,.*^e-+_\n\r\"#=x\xc2\xa0\xff\xfe";
    size_t accepted = 0;
    for (uint32_t trial = 0; trial < 3000; trial++) {
        uint8_t data[512];
        memcpy(data, seed, size);
        for (uint32_t i = 0; i <= trial % 3; i++)
            data[random_below(size)] = (uint8_t)alphabet[random_below(sizeof alphabet)];
        accepted += target(data, trial % 5 ? size : random_below(size));
    }
    return accepted;
}

void test_properties(void)
{
    static const char number[] = "2.5e9*3^20+1_000";
    static const char records[] =
        "323 17 19\r\n6601 = 7 * 23 * 41\n1194649: 1093^2\r\"6721\",11,13,47\n"
        "33936616673504791849 9413 1383857 2605249189";
    static const uint8_t packed[] = {2, 17, 2, 3, 7, 16, 18};
    CHECK(mutate(fuzz_number, number, sizeof number - 1) > 300);
    CHECK(mutate(fuzz_records, records, sizeof records - 1) > 3000);

    static const char *const lists[] = {
        "# b-file\n1 2821\n2 6601\n3 41041\n",
        "7 13 31\n77 13 41\n[41, 1; 61, 1; 101, 1]\n",
        "V = [\n 2821, 0x19c9,\n 410\\\n41 ]\n",
        "source,n,factors\n\"run 1\",2821,7*13*31\nb,6601,7×23×41\n",
        "found: 2821 (k=3)\nfound: 7 * 23 * 41 = 6601\n",
    };
    for (size_t i = 0; i < LENGTH_OF(lists); i++)
        CHECK(mutate(fuzz_records, lists[i], strlen(lists[i])) > 2000);

    /* Damage loses only the frames that it hits. */
    uint8_t journal[6 * (FRAME_HEADER_SIZE + sizeof packed)];
    int fd = file_holding(packed, 0);
    for (uint64_t i = 0; i < 6; i++)
        CHECK(journal_write(fd, &(struct frame){1, i, 0, sizeof packed, i * sizeof journal / 6},
                            packed));
    CHECK(read_at(fd, journal, sizeof journal, 0) && close(fd) == 0);
    CHECK(fuzz_state(journal, sizeof journal) == 6);
    for (size_t i = 0; i < sizeof journal; i++) {
        journal[i] ^= 1;
        CHECK(fuzz_state(journal, sizeof journal) == 5);
        journal[i] ^= 1;
        CHECK(fuzz_state(journal, i) == 6 * i / sizeof journal);
    }
    CHECK(mutate(fuzz_state, journal, sizeof journal) > 9000);
    CHECK(checksum(0, "123456789", 9) == 0x995dc9bbdf1939fa);
}
