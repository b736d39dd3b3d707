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

/* Version 2 has one file, and version 1 has two. */
static uint32_t quota_in(const char *folder)
{
    int64_t quota = 0, period = 0;
    read_numbers(folder, "cpu.max", &quota, &period);
    read_numbers(folder, "cpu.cfs_quota_us", &quota, NULL);
    read_numbers(folder, "cpu.cfs_period_us", &period, NULL);
    return quota > 0 && period > 0 ? (uint32_t)MIN_OF((quota - 1) / period + 1, UINT32_MAX)
                                   : UINT32_MAX;
}

/* A group is bound by the quota of each group above it. */
static uint32_t least_quota(const char *root, const char *controllers, const char *group)
{
    char folder[PATH_MAX];
    size_t top = strlen(root) + strlen("/sys/fs/cgroup/") + strlen(controllers);
    snprintf(folder, sizeof folder, "%s/sys/fs/cgroup/%s%s", root, controllers, group);
    uint32_t least = quota_in(folder);
    for (char *end; (end = strrchr(folder, '/')) && (size_t)(end - folder) >= top;) {
        *end = '\0';
        uint32_t quota = quota_in(folder);
        least = MIN_OF(least, quota);
    }
    return least;
}

static bool lists_cpu(const char *controllers)
{
    char list[256];
    snprintf(list, sizeof list, ",%.250s,", controllers);
    return strstr(list, ",cpu,");
}

/* Each line of /proc/self/cgroup is number:controllers:group. */
uint32_t cpu_quota(const char *root)
{
    char path[PATH_MAX], text[8192], *rest;
    uint32_t least = UINT32_MAX;
    snprintf(path, sizeof path, "%s/proc/self/cgroup", root);
    read_small_file(path, text, sizeof text);
    for (char *line = strtok_r(text, "\n", &rest); line; line = strtok_r(NULL, "\n", &rest)) {
        char *controllers = strchr(line, ':'),
             *group = controllers ? strchr(++controllers, ':') : NULL;
        if (!group)
            continue;
        *group++ = '\0';
        /* Version 1 may mount the controllers in another order than the kernel lists them. */
        const char *mounts[] = {controllers, "cpu,cpuacct", "cpuacct,cpu", "cpu"};
        for (size_t i = 0; i < (lists_cpu(controllers) ? LENGTH_OF(mounts) : 1); i++) {
            uint32_t quota = least_quota(root, mounts[i], group);
            least = MIN_OF(least, quota);
        }
    }
    return least;
}
