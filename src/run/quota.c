#include "run/quota.h"

#include "base/integers.h"
#include "run/system.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Reads up to two numbers. A word, such as "max", reads as 0. */
static void read_numbers(const char *folder, const char *name, int64_t *first, int64_t *second)
{
    char path[PATH_MAX + 32], text[64], *rest;
    snprintf(path, sizeof path, "%s/%s", folder, name);
    if (!read_small_file(path, text, sizeof text))
        return;
    *first = strtoll(text, &rest, 10);
    if (second)
        *second = strtoll(rest, NULL, 10);
}

/* A limit of a control group: its controller, the names that version 1 may mount that under, and
 * its value in one folder. In each, version 2 has the first file, and version 1 the others. */
struct limit {
    const char *controller, *mounts[3];
    uint64_t (*read)(const char *folder);
};

static uint64_t processors_in(const char *folder)
{
    int64_t quota = 0, period = 0;
    read_numbers(folder, "cpu.max", &quota, &period);
    read_numbers(folder, "cpu.cfs_quota_us", &quota, NULL);
    read_numbers(folder, "cpu.cfs_period_us", &period, NULL);
    return quota > 0 && period > 0 ? (uint64_t)((quota - 1) / period + 1) : UINT64_MAX;
}

static uint64_t bytes_in(const char *folder)
{
    int64_t bytes = 0;
    read_numbers(folder, "memory.max", &bytes, NULL);
    read_numbers(folder, "memory.limit_in_bytes", &bytes, NULL);
    return bytes > 0 ? (uint64_t)bytes : UINT64_MAX;
}

/* A group is bound by the limit of each group above it. */
static uint64_t least_above(const struct limit *limit, const char *root, const char *mount,
                            const char *group)
{
    char folder[PATH_MAX];
    size_t top = strlen(root) + strlen("/sys/fs/cgroup/") + strlen(mount);
    snprintf(folder, sizeof folder, "%s/sys/fs/cgroup/%s%s", root, mount, group);
    uint64_t least = limit->read(folder);
    for (char *end; (end = strrchr(folder, '/')) && (size_t)(end - folder) >= top;) {
        *end = '\0';
        uint64_t value = limit->read(folder);
        least = MIN_OF(least, value);
    }
    return least;
}

/* Each line of /proc/self/cgroup is number:controllers:group. */
static uint64_t least_of(const struct limit *limit, const char *root)
{
    char path[PATH_MAX], text[8192], list[256], *rest;
    uint64_t least = UINT64_MAX;
    snprintf(path, sizeof path, "%s/proc/self/cgroup", root);
    read_small_file(path, text, sizeof text);
    for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        char *controllers = strchr(line, ':'),
             *group = controllers ? strchr(++controllers, ':') : NULL;
        if (!group)
            continue;
        *group++ = '\0';
        snprintf(list, sizeof list, ",%.250s,", controllers);
        size_t others = strstr(list, limit->controller) ? LENGTH_OF(limit->mounts) : 0;
        for (size_t i = 0; i <= others && (!i || limit->mounts[i - 1]); i++) {
            uint64_t value =
                least_above(limit, root, i ? limit->mounts[i - 1] : controllers, group);
            least = MIN_OF(least, value);
        }
    }
    return least;
}

uint32_t cpu_quota(const char *root)
{
    uint64_t quota = least_of(
        &(struct limit){",cpu,", {"cpu,cpuacct", "cpuacct,cpu", "cpu"}, processors_in}, root);
    return (uint32_t)MIN_OF(quota, UINT32_MAX);
}

uint64_t memory_quota(const char *root)
{
    return least_of(&(struct limit){",memory,", {"memory"}, bytes_in}, root);
}
