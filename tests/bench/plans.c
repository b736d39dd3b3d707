/* `plans D [FILTER VALUE]...` prints each candidate plan for a question, with the cycles that the
 * model gives each of its kinds and the seconds that they take. The model's constants are fitted to
 * this. A kind runs for at most $LONGEST (default 2) and $UNITS units, and its time is then scaled
 * up. With `--cost` first, it prints only the cycles of the chosen plan. */
#include "run/filters.h"
#include "run/job.h"
#include "run/system.h"
#include "search/units/choice.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static bool ignore_record(void *context, const struct record *record)
{
    (void)context, (void)record;
    return true;
}

static double deadline;

static const char *watch_clock(void *context)
{
    (void)context;
    return thread_cpu_seconds() > deadline ? "out of time" : NULL;
}

static void time_kinds(void *context)
{
    struct plan *plan = context;
    double limit = strtod(getenv("LONGEST") ?: "2", NULL), start = thread_cpu_seconds();
    deadline = start + 4 * limit;
    uint64_t most_units = strtoull(getenv("UNITS") ?: "-1", NULL, 10);
    if (!plan_cut(plan) || !plan_prepare(plan, kernels_best()))
        return;
    double spent = thread_cpu_seconds() - start;
    for (size_t first = 0, end = 0; first < plan->count && !stop_reason(); first = end, spent = 0) {
        enum unit_kind kind = plan->units[first].kind;
        while (end < plan->count && plan->units[end].kind == kind)
            end++;
        size_t count = end - first, stride = golden_stride(count), done = 0;
        struct sink sink = {.emit = ignore_record};
        deadline += 1;
        double cycles = plan_cost(plan, UINT32_C(1) << kind, 1024);
        start = thread_cpu_seconds();
        deadline = start + 4 * limit;
        for (; done < MIN_OF(count, most_units) && thread_cpu_seconds() < start + limit; done++)
            plan_run(plan, plan_unit(plan, first + (count / 2 + done * stride) % count), &sink);
        double seconds = spent + (thread_cpu_seconds() - start) * (double)count / (double)done;
        printf(" | %s %.3g G, %s%.3g s: %.2f", kind_name(kind), cycles / 1e9,
               stop_reason()  ? "over "
               : done < count ? "about "
                              : "",
               seconds, seconds * 1e9 / cycles);
    }
}

int main(int argc, char **argv)
{
    struct failure failure;
    struct choices candidates[MOST_CANDIDATES];
    bool only_cost = argc > 1 && !strcmp(argv[1], "--cost");
    argc -= only_cost, argv += only_cost;
    int64_t d = argc > 1 ? strtoll(argv[1], NULL, 10) : 5;
    struct search_params params =
        search_everything(d ? LUCAS_FAMILY(d) : LUCAS_CARMICHAEL_FAMILY, 1);
    for (int i = 2; i + 1 < argc; i += 2)
        for (size_t j = 0; j < FILTER_COUNT; j++)
            if (!strncmp(argv[i], filters[j].name, strlen(argv[i])) &&
                !filters[j].read(&params, value_of(argv[i], argv[i + 1], &failure)))
                return fprintf(stderr, "%s\n", failure.message) > 0;
    struct scope scope;
    tighten(&params, &scope);
    if (scope.empty)
        return puts("0") < 0;
    struct plan *chosen = plan_new(&scope);
    size_t count = list_candidates(chosen, candidates);
    double start = thread_cpu_seconds();
    choose_cheapest(chosen);
    double choosing = thread_cpu_seconds() - start, least = plan_cost(chosen, UINT32_MAX, 256);
    if (only_cost) {
        plan_free(chosen);
        return printf("%g\n", least) < 0;
    }
    printf("chosen in %.1f ms\n", 1000 * choosing);
    for (const struct choices *choices = candidates; choices < candidates + count; choices++) {
        struct plan *plan = plan_new(&scope);
        bool best = choices->kinds == chosen->choices.kinds &&
                    choices->seeded == chosen->choices.seeded &&
                    choices->windowed == chosen->choices.windowed;
        plan_adopt(plan, best ? &chosen->choices : choices);
        double cost = plan_cost(plan, UINT32_MAX, 256);
        if (!best && plan->choices.kinds == KIND(STEMS))
            plan->choices.parts = (uint32_t)MIN_OF(cost / 1e8 + 2, 1e5);
        printf("%c %c%c %.3g G", best ? '*' : ' ', choices->seeded ? 'M' : '-',
               choices->windowed ? 'W' : '-', cost / 1e9);
        if (best || cost < strtod(getenv("WITHIN") ?: "4", NULL) * least)
            guard_run(&(struct guard){.poll = watch_clock}, time_kinds, plan);
        printf("\n");
        plan_free(plan);
    }
    plan_free(chosen);
    return 0;
}
