/* The first Carmichael number from a given number on.
 *
 *     cc window.c $(pkg-config --cflags --libs alpsp) -o window
 *     ./window 1e18
 */
#include <alpsp.h>

#include <stdio.h>

static int print_record(void *context, const char *record)
{
    (void)context;
    return puts(record) == EOF;
}

int main(int argc, char **argv)
{
    alpsp *query = alpsp_new();
    if (!query)
        return 2;
    int failed = alpsp_set(query, "family", "carmichael") ||
                 alpsp_set(query, "from", argc > 1 ? argv[1] : "1e18") ||
                 alpsp_set(query, "first", "1") || alpsp_tabulate(query, print_record, NULL) < 1;
    if (failed)
        fprintf(stderr, "%s\n", alpsp_message(query));
    alpsp_free(query);
    return failed;
}
