/* The installed library, as a user's program sees it. It is compiled as C99 and as C++. */
#undef NDEBUG
#include <alpsp.h>

#include <assert.h>
#include <pthread.h>
#include <string.h>

static int same(const char *left, const char *right)
{
    return strcmp(left, right) == 0;
}

static void set(alpsp *query, const char *name, const char *value)
{
    int status = alpsp_set(query, name, value);
    assert(status == 0);
}

static int stop_at_second(void *context, const char *record)
{
    int *seen = (int *)context;
    assert(same(record, *seen ? "6601 7 23 41" : "323 17 19"));
    return ++*seen == 2;
}

static void test_errors(alpsp *query)
{
    assert(alpsp_tabulate(query, NULL, NULL) == -1 && strstr(alpsp_message(query), "bound"));
    assert(alpsp_set(query, "bound", "1e27+1") == 0 && alpsp_count(query, NULL, 0) == -1);
    assert(strstr(alpsp_message(query), "10^27"));
    assert(alpsp_error(query) == ALPSP_ERROR_VALUE && alpsp_set(query, "bound", NULL) == 0);
    assert(alpsp_set(query, "bound", "9") == 0 && !alpsp_error(query) &&
           !alpsp_set(query, "bound", ""));
    assert(alpsp_set(query, "colour", "red") == -1 && strstr(alpsp_message(query), "colour"));
    assert(strstr(alpsp_message(query), "multiple-of, factors"));
    assert(alpsp_check(query, "561 = 3*11*16+1") == -1 && strstr(alpsp_message(query), "529"));
    assert(alpsp_check(query, "about 323") == -1 && alpsp_read(query, 1) == -1);
    assert(alpsp_fools(query, "9", "miller") == -1 && strstr(alpsp_message(query), "bpsw"));
    assert(alpsp_set(query, NULL, NULL) == -1 && alpsp_set(NULL, "bound", "9") == -1);
    assert(alpsp_complete(query, "1", NULL, NULL) == -1 &&
           alpsp_complete(query, NULL, NULL, NULL) == -1);
    assert(alpsp_check(query, "x") == -1 && alpsp_check(query, "6601 7 23 43") == -1);
    set(query, "family", "carmichael");
    set(query, "discriminant", "13");
    assert(alpsp_check(query, "561") == -1 && strstr(alpsp_message(query), "contradicts"));
    set(query, "discriminant", NULL);
    assert(alpsp_check(query, "561") == 1 && same(alpsp_records(query), "561 3 11 17\n"));
    set(query, "family", "");
}

static void test_answers(alpsp *query)
{
    int64_t counts[40];
    int seen = 0;
    assert(alpsp_check(query, "377") == 0 && strstr(alpsp_message(query), "at the prime 29"));
    assert(alpsp_check(query, "6601 41 7 23") == 1 && same(alpsp_records(query), "6601 7 23 41\n"));
    assert(alpsp_complete(query, "11*13*17*19", NULL, NULL) == 8);
    assert(alpsp_complete(query, "6000893", NULL, NULL) == 6 &&
           strstr(alpsp_records(query), " 36016070390674553341\n"));
    assert(alpsp_complete(query, "91", NULL, NULL) == 0 &&
           strstr(alpsp_message(query), "not admissible"));
    set(query, "bound", "1e6");
    assert(alpsp_complete(query, "1", NULL, NULL) == 9);
    assert(alpsp_tabulate(query, stop_at_second, &seen) == 2 && seen == 2);
    assert(alpsp_count(query, counts, 40) == 34 && counts[2] == 9 && counts[4] == 3 && !counts[39]);
    assert(alpsp_open(query) == 0 && alpsp_read(query, 1) == 1 &&
           same(alpsp_records(query), "323 17 19\n"));
    assert(alpsp_check(query, "(2*3+1)*23*(40+1)") == 1 && alpsp_read(query, 100) == 33);
    assert(alpsp_read(query, 100) == 0 && alpsp_read(query, 100) == 0);
    assert(alpsp_fools(query, "2047", "fermat,strong") == 1 &&
           alpsp_fools(query, "2053", "strong") == 0);
    set(query, "base", "2,3");
    assert(alpsp_fools(query, "2047", "strong") == 0);
    set(query, "from", "324");
    set(query, "multiple-of", "19");
    set(query, "factors", "3");
    set(query, "largest-prime", ":60");
    assert(alpsp_tabulate(query, NULL, NULL) == 1 &&
           same(alpsp_records(query), "17119 17 19 53\n"));
}

static void test_large_records(void)
{
    int64_t counts[40];
    alpsp *query = alpsp_new();
    set(query, "family", "carmichael");
    set(query, "factors", "20");
    set(query, "bound", "1e37");
    assert(alpsp_count(query, counts, 40) == 357 && counts[20] == 357);
    set(query, "first", "1");
    assert(alpsp_tabulate(query, NULL, NULL) == 1 &&
           strstr(alpsp_records(query), "349407515342287435050603204719587201 11 13 17 "));
    alpsp_free(query);
}

static int stop_at_once(void *context, const char *record)
{
    (void)context;
    return strlen(record) > 0;
}

static void test_construction(void)
{
    char first[200];
    alpsp *query = alpsp_new();
    assert(alpsp_construct(query, NULL, NULL, NULL) == -1 && strstr(alpsp_message(query), "bits"));
    set(query, "bits", "256");
    set(query, "records", "3");
    assert(alpsp_construct(query, "strong-lucas", stop_at_once, NULL) == 1);
    assert(alpsp_construct(query, "strong-lucas", NULL, NULL) == 3 &&
           strstr(alpsp_message(query), "probable primes"));
    size_t size = strcspn(alpsp_records(query), "\n");
    memcpy(first, alpsp_records(query), size);
    first[size] = '\0';
    assert(alpsp_fools(query, first, "strong-lucas") == 1 && alpsp_check(query, first) == 1);
    assert(alpsp_construct(query, "lucas-v", NULL, NULL) == -1 && !*alpsp_records(query));
    alpsp_free(query);
}

struct errand {
    const char *family;
    int64_t total;
};

static void *count_family(void *context)
{
    const struct errand *errand = (const struct errand *)context;
    alpsp *query = alpsp_new();
    set(query, "family", errand->family);
    set(query, "bound", "1e11");
    set(query, "threads", "2");
    assert(alpsp_count(query, NULL, 0) == errand->total);
    alpsp_free(query);
    return NULL;
}

int main(void)
{
    struct errand errands[3] = {{"lucas", 4067}, {"carmichael", 3605}, {"lucas-carmichael", 4216}};
    pthread_t threads[3];
    alpsp *query = alpsp_new();
    test_errors(query);
    test_answers(query);
    alpsp_free(query);
    test_large_records();
    test_construction();
    for (int i = 0; i < 3; i++)
        pthread_create(&threads[i], NULL, count_family, &errands[i]);
    for (int i = 0; i < 3; i++)
        pthread_join(threads[i], NULL);
    return 0;
}
