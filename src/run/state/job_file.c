#include "run/state/job_file.h"

#include "base/decimal.h"
#include "run/checksum.h"
#include "run/state/old_formats.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#define CHECKSUM_LINE "checksum %016" PRIx64 "\n"
#define CHECKSUM_LINE_SIZE 26
#define PLAN_LINE "plan %zu:%016" PRIx64 "\n"
#define SCOPE_PREFIX "tight-"
#define FAMILY_NAMES "lucas|lucas-carmichael|any"

static const char *family_line(struct family family)
{
    return family.kind == FAMILY_LUCAS ? "lucas"
           : family.kind == FAMILY_ANY ? "any"
                                       : "lucas-carmichael";
}

__attribute__((format(printf, 2, 3))) static void add_text(struct job_file *file,
                                                           const char *format, ...)
{
    size_t size = strlen(file->text);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(file->text + size, sizeof file->text - size, format, arguments);
    va_end(arguments);
}

static void add_choices(struct job_file *file, const struct choices *choices)
{
    add_text(file, "kinds ");
    for (uint32_t kind = 0; choices->kinds >> kind; kind++)
        if (choices->kinds >> kind & 1)
            add_text(file, "%s%s", kind_name(kind), choices->kinds >> kind > 1 ? "," : "");
    add_text(file, "\n");
#define ADD_CHOICE(type, field, name, most)                                                        \
    if (choices->field)                                                                            \
        add_text(file, name " %s\n", DECIMAL(choices->field));
    PLAN_CHOICES(ADD_CHOICE)
    FLIPS_CHOICES(ADD_CHOICE)
}

static void add_words(struct job_file *file, const char *name, const struct word_list *list)
{
    for (uint32_t i = 0; i < list->count; i++)
        add_text(file, "%s%c%" PRIu64 "%s", i ? "" : name, i ? ',' : ' ', list->words[i],
                 i + 1 < list->count ? "" : "\n");
}

static void add_scope(struct job_file *file, const struct scope *scope)
{
    char text[FILTER_TEXT_SIZE];
    for (size_t i = 0; i < FILTER_TEST; i++) {
        filters[i].write(&scope->params, text);
        add_text(file, SCOPE_PREFIX "%s %s\n", filters[i].name, text);
    }
    add_text(file, "primes %" PRIu64 ":%" PRIu64 "\n", scope->rules.least, scope->rules.most);
    add_words(file, "missing-primes", &scope->rules.missing);
    add_words(file, "barred-divisors", &scope->rules.barred);
}

void job_file_compose(struct job_file *file, const struct job *job, const struct plan *plan)
{
    const struct search_params *params = &job->params;
    char text[FILTER_TEXT_SIZE];
    REQUIRE(job->format == STATE_FORMAT && job->method == METHOD_DESCENDING &&
            params->crossover == 1);
    *file->text = '\0';
    add_text(file, "alpsp-state %" PRIu32 "\n", job->format);
    /* The tests come first, as that line tells a release without them why it cannot go on. */
    filters[FILTER_TEST].write(params, text);
    if (params->tests.tests)
        add_text(file, "%s %s\n", filters[FILTER_TEST].name, text);
    add_text(file, "family %s\n", family_line(params->family));
    add_text(file, "discriminant %" PRId64 "\n", params->family.discriminant);
    for (size_t i = 0; i < FILTER_TEST; i++) {
        filters[i].write(params, text);
        add_text(file, "%s %s\n", filters[i].name, text);
        if (i == FILTER_FROM)
            add_text(file, "searched-from %s\n",
                     job->from_start ? "0" : NATURAL_TEXT(&params->from));
    }
    add_text(file, "shards %" PRIu32 "\n", job->shard.count);
    if (plan->choices.kinds)
        add_scope(file, &job->scope);
    add_choices(file, &plan->choices);
    add_text(file, PLAN_LINE, plan->count, plan_checksum(plan, job->format));
    file->checksum = checksum(0, file->text, strlen(file->text));
    add_text(file, CHECKSUM_LINE, file->checksum);
}

bool job_file_has_plan(const struct job_file *file, const struct plan *plan, uint32_t format)
{
    char line[64];
    snprintf(line, sizeof line, "\n" PLAN_LINE, plan->count, plan_checksum(plan, format));
    return strstr(file->text, line);
}

static enum job_file_status status_of(bool good)
{
    return good ? JOB_FILE_GOOD : JOB_FILE_DAMAGED;
}

static enum job_file_status read_kinds(struct value list, uint32_t *kinds)
{
    while (list.span.size) {
        struct span name = next_item(&list).span;
        uint32_t kind = 0;
        while (kind < 32 && !(kind_name(kind) && span_is(name, kind_name(kind))))
            kind++;
        if (kind == 32)
            return JOB_FILE_LATER;
        *kinds |= UINT32_C(1) << kind;
    }
    return JOB_FILE_GOOD;
}

static enum job_file_status read_words(struct value list, struct word_list *words)
{
    for (uint128_t word = 0; list.span.text; words->words[words->count++] = (uint64_t)word)
        if (words->count == MOST_RULES || !read_within(next_item(&list), 1, UINT64_MAX, "", &word))
            return JOB_FILE_DAMAGED;
    return JOB_FILE_GOOD;
}

static enum job_file_status read_scope(struct scope *scope, struct span name, struct value value)
{
    for (size_t i = 0; span_starts_with(name, SCOPE_PREFIX) && i < FILTER_COUNT; i++)
        if (span_is(span_after(name, strlen(SCOPE_PREFIX)), filters[i].name))
            return status_of(filters[i].read(&scope->params, value));
    if (span_is(name, "missing-primes"))
        return read_words(value, &scope->rules.missing);
    if (span_is(name, "barred-divisors"))
        return read_words(value, &scope->rules.barred);
    if (!span_is(name, "primes"))
        return JOB_FILE_LATER;
    uint64_t ends[2] = {0};
    bool good = read_range(value, 3, UINT64_MAX, UINT64_MAX, "", ends);
    scope->rules.least = ends[0];
    scope->rules.most = ends[1];
    return status_of(good);
}

/* The file has passed its checksum, so a line that is not known comes from a later release. */
static enum job_file_status read_line(struct job *job, struct span name, struct value value)
{
    struct search_params *params = &job->params;
    uint128_t number = 0;
    int128_t integer = 0;
    uint32_t place = 0;
    bool good = true;
    for (size_t i = 0; i < FILTER_COUNT; i++)
        if (span_is(name, filters[i].name))
            return status_of(filters[i].read(params, value));
#define READ_CHOICE(type, field, text, most)                                                       \
    if (span_is(name, text)) {                                                                     \
        good = read_within(value, 0, most, "", &number);                                           \
        job->choices.field = (type)number;                                                         \
        return status_of(good);                                                                    \
    }
    PLAN_CHOICES(READ_CHOICE)
    FLIPS_CHOICES(READ_CHOICE)
    if (span_is(name, "kinds")) {
        job->chosen = true;
        return read_kinds(value, &job->choices.kinds);
    }
    if (span_is(name, "family")) {
        good = read_choice(value, FAMILY_NAMES, &place);
        params->family.kind = place;
    } else if (span_is(name, "discriminant")) {
        good = read_integer(value, &integer) && abs_128(integer) <= DISCRIMINANT_LIMIT;
        params->family.discriminant = (int64_t)integer;
    } else if (span_is(name, "searched-from")) {
        job->from_start = params->from.capped && span_is(value.span, "0");
    } else if (span_is(name, "shards")) {
        good = read_within(value, 1, SHARD_LIMIT, "", &number);
        job->shard.count = (uint32_t)number;
    } else if (span_is(name, "plan")) {
        struct value sides[2];
        good = split_value(value, ":", sides) && read_within(sides[0], 0, UINT32_MAX, "", &number);
        job->units = (size_t)number;
    } else if (!span_is(name, "alpsp-state")) {
        return read_scope(&job->scope, name, value);
    }
    return status_of(good);
}

/* A file may have the tight multiple as digits that are too hard to factor. It is the one that was
 * asked for, times the least or the largest prime if only one was left, times a small number. */
static bool split_tight_multiple(struct job *job)
{
    struct search_params *tight = &job->scope.params;
    struct big_record whole;
    big_record_init(&whole);
    const struct multiple *asked = &job->params.multiple;
    for (uint32_t i = 0; i < asked->count + 2; i++) {
        mpz_set_ui(whole.n, i > 1 ? asked->primes[i - 2]
                            : i   ? tight->largest_low
                                  : tight->least_low);
        big_record_push(&whole, whole.n);
    }
    whole.hints = whole.count;
    whole.count = 0;
    natural_to_mpz(whole.n, &tight->multiple.value);
    tight->multiple = multiple_of(&whole);
    big_record_clear(&whole);
    return tight->multiple.count;
}

enum job_file_status job_file_parse(struct job_file *file, struct job *job)
{
    static const char start[] = "alpsp-state ";
    struct failure ignored;
    size_t size = strlen(file->text);
    char last_line[CHECKSUM_LINE_SIZE + 1];
    if (size < CHECKSUM_LINE_SIZE + strlen(start) || strncmp(file->text, start, strlen(start)) != 0)
        return JOB_FILE_DAMAGED;
    uint64_t format =
        is_digit(file->text[strlen(start)]) ? strtoull(file->text + strlen(start), NULL, 10) : 0;
    if (format > STATE_FORMAT)
        return JOB_FILE_LATER;
    size -= CHECKSUM_LINE_SIZE;
    file->checksum = checksum(0, file->text, size);
    snprintf(last_line, sizeof last_line, CHECKSUM_LINE, file->checksum);
    if (!format || strcmp(file->text + size, last_line) != 0)
        return JOB_FILE_DAMAGED;
    *job = (struct job){.params = search_everything(LUCAS_FAMILY(0), 0),
                        .from_start = format == 1,
                        .shard.index = 1,
                        .format = (uint32_t)format};
    job->scope = (struct scope){.params = job->params, .rules = EVERY_PRIME};
    struct value rest = {"", {file->text, size}, &ignored}, lines[2], words[2];
    for (; split_value(rest, "\n", lines); rest = lines[1]) {
        enum job_file_status status = split_value(lines[0], " ", words)
                                          ? read_line(job, words[0].span, words[1])
                                          : JOB_FILE_DAMAGED;
        if (status != JOB_FILE_GOOD)
            return status;
    }
    job->scope.params.tests = job->params.tests;
    struct family family = job->scope.params.family = job->params.family;
    return status_of((family.kind != FAMILY_LUCAS || is_discriminant(family.discriminant)) &&
                     job->params.bound.capped && (format > 3 || fits_old_format(&job->params)) &&
                     job->shard.count && job->chosen == (format > 2) &&
                     (!job->scope.params.multiple.unsplit || split_tight_multiple(job)));
}

static bool refuse_other(const char *folder, const char *name, const char *stored,
                         const char *given, struct failure *failure)
{
    return fail(failure, "%.500s holds a run with %s %.180s, not %s %.180s; %s", folder, name,
                stored, name, given,
                strcmp(name, "shards") == 0 ? "give the same number in --shard, or use --merge"
                                            : "repeat its options, or choose another folder");
}

static bool family_matches(struct family stored, struct family given, const char *folder,
                           struct failure *failure)
{
    char texts[2][24];
    snprintf(texts[0], sizeof texts[0], "%" PRId64, stored.discriminant);
    snprintf(texts[1], sizeof texts[1], "%" PRId64, given.discriminant);
    if (stored.kind != given.kind)
        return refuse_other(folder, "family", family_line(stored), family_line(given), failure);
    return same_family(stored, given) ||
           refuse_other(folder, "discriminant", texts[0], texts[1], failure);
}

bool job_matches(const struct job *job, const struct job *stored, const char *folder,
                 struct failure *failure)
{
    char texts[2][FILTER_TEXT_SIZE];
    if (!family_matches(stored->params.family, job->params.family, folder, failure))
        return false;
    for (const struct filter *filter = filters; filter < filters + FILTER_COUNT; filter++) {
        filter->write(&stored->params, texts[0]);
        filter->write(&job->params, texts[1]);
        if (!filter->covers(&stored->params, &job->params) ||
            !filter->covers(&job->params, &stored->params))
            return refuse_other(folder, filter->name, texts[0], texts[1], failure);
    }
    return job->shard.count == stored->shard.count ||
           refuse_other(folder, "shards", DECIMAL(stored->shard.count), DECIMAL(job->shard.count),
                        failure);
}

bool job_covers(const struct job *stored, const struct search_params *wanted, const char *folder,
                struct failure *failure)
{
    char text[FILTER_TEXT_SIZE];
    if (!family_matches(stored->params.family, wanted->family, folder, failure))
        return false;
    for (const struct filter *filter = filters; filter < filters + FILTER_COUNT; filter++) {
        filter->write(&stored->params, text);
        if (!filter->covers(&stored->params, wanted))
            return fail(
                failure,
                "%.700s holds a run with %s %.150s; the options ask for more than was stored",
                folder, filter->name, text);
    }
    return true;
}
