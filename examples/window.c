/* The first Carmichael number from a given number on, by ever wider windows.
 *
 *     cc window.c $(pkg-config --cflags --libs alpsp) -o window
 *     ./window 1e18
 */
#include <alpsp.h>

#include <stdio.h>

static int print_and_stop(void *context, const char *record)
{
    (void)context;
    puts(record);
    return 1;
}

int main(int argc, char **argv)
{
    const char *start = argc > 1 ? argv[1] : "1e18";
    alpsp *query = alpsp_new();
    int64_t found =
        alpsp_set(query, "family", "carmichael") || alpsp_set(query, "from", start) ? -1 : 0;
    for (int digits = 6; found == 0; digits++) {
        char bound[128];
        snprintf(bound, sizeof bound, "%.100s + 1e%d", start, digits);
        found = alpsp_set(query, "bound", bound) ? -1 : alpsp_tabulate(query, print_and_stop, NULL);
    }
    if (found < 0)
        fprintf(stderr, "%s\n", alpsp_message(query));
    alpsp_free(query);
    return found < 0;
}
