#include "run/quota.h"
#include "unit.h"

#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static void put(const char *path, const char *text)
{
    char folder[256];
    for (const char *end = path; (end = strchr(end + 1, '/'));) {
        snprintf(folder, sizeof folder, "%.*s", (int)(end - path), path);
        mkdir(folder, 0777);
    }
    FILE *file = fopen(path, "w");
    CHECK(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

/* On a mock of /proc and /sys in the working folder. */
void test_quota(void)
{
    CHECK(cpu_quota("mock") == UINT32_MAX);
    put("mock/proc/self/cgroup", "4:cpu,cpuacct:/old\n0::/outer/inner\n");
    put("mock/sys/fs/cgroup/outer/inner/cpu.max", "max 100000\n");
    CHECK(cpu_quota("mock") == UINT32_MAX);
    put("mock/sys/fs/cgroup/cpu.max", "800000 100000\n");
    CHECK(cpu_quota("mock") == 8);
    put("mock/sys/fs/cgroup/outer/cpu.max", "250000 100000\n");
    CHECK(cpu_quota("mock") == 3);
    put("mock/sys/fs/cgroup/cpu,cpuacct/old/cpu.cfs_period_us", "100000\n");
    put("mock/sys/fs/cgroup/cpu,cpuacct/old/cpu.cfs_quota_us", "-1\n");
    CHECK(cpu_quota("mock") == 3);
    put("mock/sys/fs/cgroup/cpu,cpuacct/old/cpu.cfs_quota_us", "50000\n");
    CHECK(cpu_quota("mock") == 1);
    put("mock/proc/self/cgroup", "5:cpuset:/other\n4:cpuacct,cpu:/old\n");
    CHECK(cpu_quota("mock") == 1);
    put("mock/proc/self/cgroup", "5:cpuset:/old\n4:cpuacct,cpu:/other\n");
    CHECK(cpu_quota("mock") == UINT32_MAX && memory_quota("mock") == UINT64_MAX);
    put("mock/proc/self/cgroup", "6:memory:/old\n0::/outer/inner\n");
    put("mock/sys/fs/cgroup/outer/inner/memory.max", "max\n");
    put("mock/sys/fs/cgroup/outer/memory.max", "5000000000\n");
    CHECK(memory_quota("mock") == 5000000000);
    put("mock/sys/fs/cgroup/memory/old/memory.limit_in_bytes", "1048576\n");
    CHECK(memory_quota("mock") == 1048576);
}
