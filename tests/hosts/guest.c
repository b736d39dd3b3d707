/* The library as a guest of hosts with habits of their own. Usage: guest HABIT LIBRARY. */
#undef NDEBUG
#include <alpsp.h>

#include <assert.h>
#include <dirent.h>
#include <dlfcn.h>
#include <fenv.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

static alpsp *query_for(const char *bound)
{
    alpsp *query = alpsp_new();
    assert(alpsp_set(query, "threads", "2") == 0 && alpsp_set(query, "bound", bound) == 0);
    return query;
}

static void count_table(void)
{
    alpsp *query = query_for("1e10");
    assert(alpsp_count(query, NULL, 0) == 1711);
    alpsp_free(query);
}

static int thread_count(void)
{
    int count = 0;
    DIR *tasks = opendir("/proc/self/task");
    assert(tasks);
    for (struct dirent *entry; (entry = readdir(tasks));)
        count += *entry->d_name != '.';
    closedir(tasks);
    return count;
}

static void forks(void)
{
    int status = 1;
    count_table();
    if (!fork()) {
        count_table();
        _exit(0);
    }
    assert(wait(&status) > 0 && status == 0);
}

static pthread_t caller;

static int check_environment(void)
{
    assert(fegetround() == FE_UPWARD && fegetexcept() == (FE_INVALID | FE_DIVBYZERO));
    assert(!fetestexcept(FE_ALL_EXCEPT) && pthread_equal(caller, pthread_self()));
    return 0;
}

static int visit_rounded(void *calls, const char *record)
{
    *(int *)calls += *record != 0;
    return check_environment();
}

static int watch_rounded(void *calls, double share)
{
    (void)share;
    ++*(int *)calls;
    return check_environment();
}

static void rounds(void)
{
    int visits = 0, watches = 0;
    assert(fesetround(FE_UPWARD) == 0 && feclearexcept(FE_ALL_EXCEPT) == 0);
    if (feenableexcept(FE_INVALID | FE_DIVBYZERO) < 0)
        exit(77);
    alpsp *query = query_for("1e10");
    alpsp_watch(query, watch_rounded, &watches);
    assert(alpsp_tabulate(query, visit_rounded, &visits) == 1711 && visits == 1711 && watches);
    assert(alpsp_set(query, "bound", NULL) == 0 && alpsp_complete(query, "46189", NULL, NULL) == 8);
    assert(alpsp_check(query, "6601") == 1 && alpsp_fools(query, "5459", "strong-lucas") == 1);
    check_environment();
    alpsp_free(query);
}

static void unloads(const char *path)
{
    for (int round = 0; round < 3; round++) {
        void *library = dlopen(path, RTLD_NOW);
        assert(library);
        alpsp *query = ((alpsp * (*)(void)) dlsym(library, "alpsp_new"))();
        int (*set)(alpsp *, const char *, const char *) = dlsym(library, "alpsp_set");
        int64_t (*count)(alpsp *, int64_t *, size_t) = dlsym(library, "alpsp_count");
        assert(set(query, "bound", "1e10") == 0 && set(query, "threads", "2") == 0);
        assert(count(query, NULL, 0) == 1711);
        ((void (*)(alpsp *))dlsym(library, "alpsp_free"))(query);
        assert(dlclose(library) == 0 && !dlopen(path, RTLD_NOW | RTLD_NOLOAD));
        usleep(20000);
    }
}

static void *ask_deeply(void *top)
{
    char nested[400] = "";
    *(char **)top = __builtin_frame_address(0);
    memset(nested, '(', 63);
    memset(stpcpy(nested + 63, "7^9000*9^2000-7^9000*9^2000+561"), ')', 63);
    alpsp *query = query_for(NULL);
    assert(alpsp_complete(query, "46189", NULL, NULL) == 8);
    assert(alpsp_check(query, nested) == 0 && alpsp_check(query, "2^4253-1") == 0);
    assert(alpsp_check(query, "2^500+1") == 0 && alpsp_check(query, "3*10^9998+3") == 0);
    assert(alpsp_fools(query, "2^4099-1", "strong") == 1);
    assert(alpsp_set(query, "from", nested) == 0 && alpsp_set(query, "bound", "1e10") == 0);
    assert(alpsp_tabulate(query, NULL, NULL) == 1710);
    assert(alpsp_set(query, "from", "1e24-1e9") == 0 && alpsp_set(query, "bound", "1e24") == 0);
    assert(alpsp_count(query, NULL, 0) == 0);
    alpsp_free(query);
    return NULL;
}

/* The stack is painted first, so that its deepest use can be read off afterwards. */
static void has_small_stack(void)
{
    const size_t size = 128 << 10;
    char *stack = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0),
         *top;
    pthread_attr_t attributes;
    pthread_t thread;
    memset(stack, 0x5a, size);
    assert(!pthread_attr_init(&attributes) && !pthread_attr_setstack(&attributes, stack, size));
    assert(!pthread_create(&thread, &attributes, ask_deeply, &top) && !pthread_join(thread, NULL));
    while (*stack == 0x5a)
        stack++;
    printf("%td bytes of stack\n", top - stack);
    assert(top - stack <= 64000);
}

struct watching {
    int calls, stop_at;
    double share, longest_wait, last;
};

static double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static int stop_soon(void *context, double share)
{
    struct watching *watching = context;
    assert(pthread_equal(caller, pthread_self()) && share >= watching->share && share <= 1);
    assert(watching->calls < watching->stop_at);
    watching->share = share;
    if (watching->calls && seconds() - watching->last > watching->longest_wait)
        watching->longest_wait = seconds() - watching->last;
    watching->last = seconds();
    return ++watching->calls == watching->stop_at;
}

/* Each of these calls would take minutes or years. It prints the waits, which no test times. */
static void stops(int stop_at)
{
    static const char *const questions[][5] = {
        {"1e25", "factors", ":"},
        {"1e27", "factors", ":"},
        {"1e27", "factors", "3"},
        {"1e27", "factors", "12:"},
        {"1e27", "from", "1e27-1e22"},
        {"1e27", "multiple-of", "46189"},
        {"1e27", "largest-prime", "1e6:1e7"},
        {"1e27", "factors", ":", "139999907"},
        {"1e27", "factors", ":", "140000097"},
        {"1e27", "factors", ":", "1"},
        {NULL, "factors", ":", "100000007"},
        {NULL, "factors", ":", NULL, "2^23209-1"},
    };
    int threads = thread_count();
    for (size_t i = 0; i < sizeof questions / sizeof *questions; i++) {
        const char *const *question = questions[i];
        struct watching watching = {.stop_at = stop_at};
        alpsp *query = query_for(question[0]);
        assert(alpsp_set(query, question[1], question[2]) == 0);
        alpsp_watch(query, stop_soon, &watching);
        int64_t result = question[4]   ? alpsp_check(query, question[4])
                         : question[3] ? alpsp_complete(query, question[3], NULL, NULL)
                         : i % 2       ? alpsp_count(query, NULL, 0)
                                       : alpsp_tabulate(query, NULL, NULL);
        printf("question %zu: at most %.2f s between calls, and %.2f s to stop\n", i,
               watching.longest_wait, seconds() - watching.last);
        assert(result == ALPSP_STOPPED && strstr(alpsp_message(query), "stopped"));
        assert(!*alpsp_records(query) && alpsp_read(query, 1) == -1);
        alpsp_watch(query, NULL, NULL);
        assert(alpsp_check(query, "323") == 1);
        alpsp_free(query);
    }
    /* A joined thread leaves /proc a moment later. One more may be a sanitizer's own. */
    for (int tries = 0; thread_count() > threads + 1; tries++)
        assert(tries < 100 && usleep(10000) == 0);
}

static sigjmp_buf escape;

static void jump_out(int signal_number)
{
    if (pthread_self() != caller)
        abort();
    siglongjmp(escape, signal_number);
}

static void overwrite_stack(void)
{
    volatile char litter[1 << 18];
    for (size_t i = 0; i < sizeof litter; i++)
        litter[i] = 0x5a;
}

/* As GP does on Ctrl-C. The call is lost, with its memory, but the host lives on. */
static void jumps(void)
{
    signal(SIGALRM, jump_out);
    if (!sigsetjmp(escape, 1)) {
        setitimer(ITIMER_REAL, &(struct itimerval){.it_value.tv_usec = 300000}, NULL);
        alpsp_tabulate(query_for("1e18"), NULL, NULL);
        abort();
    }
    overwrite_stack();
    usleep(500000);
    count_table();
}

int main(int argc, char **argv)
{
    caller = pthread_self();
    setvbuf(stdout, NULL, _IOLBF, 0);
    assert(argc >= 2);
    if (!strcmp(argv[1], "forks"))
        forks();
    else if (!strcmp(argv[1], "rounds"))
        rounds();
    else if (!strcmp(argv[1], "unloads"))
        unloads(argv[2]);
    else if (!strcmp(argv[1], "has-small-stack"))
        has_small_stack();
    else if (!strcmp(argv[1], "stops"))
        stops((int)strtol(argv[2], NULL, 10));
    else if (!strcmp(argv[1], "jumps"))
        jumps();
    else
        return 2;
    return 0;
}
