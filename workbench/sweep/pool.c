#include "workbench/sweep/pool.h"

#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "node/host/clock.h"
#include "workbench/sweep/progress.h"
#include "workbench/sweep/run.h"
#include "workbench/sweep/store.h"

#define TICK (250 * CW_MILLISECOND)

/* In memory that the worker shares, so that it can leave its error. */
struct worker {
    pid_t pid; /* 0 if idle */
    size_t run;
    struct cw_error error;
};

struct pool {
    const struct cw_sweep *sweep;
    CW_LIST(size_t) queue;
    size_t started;
    struct worker *workers;
    size_t worker_count, busy;
    struct cw_sweep_progress progress;
    sigset_t awaited, old_mask;
    int ending_signal;
    bool is_stopping;
    struct cw_error failure; /* the first */
};

size_t cw_pool_cores(void)
{
    cpu_set_t cores;
    long count = sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores)
                                                                 : sysconf(_SC_NPROCESSORS_ONLN);
    return (size_t)CW_MAX(count, 1);
}

/* Seed by seed, so that a point that fails shows early, and the time left is judged on all. */
static size_t fill_queue(struct pool *pool, struct cw_shard shard)
{
    const struct cw_sweep *sweep = pool->sweep;
    size_t reused = 0, runs = cw_sweep_run_count(sweep);
    for (size_t seed = 0; seed < sweep->seed_count; seed++)
        for (size_t run = seed; run < runs; run += sweep->seed_count) {
            if (run % shard.count != shard.first)
                continue;
            if (cw_store_has(sweep, run))
                reused++;
            else
                CW_PUSH(pool->queue, run);
        }
    return reused;
}

/* A signal that is being ignored, as under nohup, stays so. */
static void hold_signals(struct pool *pool)
{
    static const int endings[] = {SIGINT, SIGTERM, SIGHUP};
    signal(SIGCHLD, SIG_DFL);
    sigemptyset(&pool->awaited);
    sigaddset(&pool->awaited, SIGCHLD);
    for (size_t i = 0; i < CW_COUNT(endings); i++) {
        struct sigaction action;
        if (sigaction(endings[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            sigaddset(&pool->awaited, endings[i]);
    }
    sigset_t held = pool->awaited;
    sigaddset(&held, SIGTERM); /* until a new worker has reset its handlers */
    sigprocmask(SIG_BLOCK, &held, &pool->old_mask);
}

/* SIGTERM, also when the sweep is killed outright, lets a backend stop its agents. */
static _Noreturn void work(const struct pool *pool, struct worker *worker, pid_t parent)
{
    sigset_t none;
    sigemptyset(&none);
    signal(SIGTERM, SIG_DFL);
    sigprocmask(SIG_SETMASK, &none, NULL);
    if (prctl(PR_SET_PDEATHSIG, SIGTERM) != 0 || getppid() != parent)
        _exit(CW_SYSTEM);
    _exit(cw_sweep_do_run(pool->sweep, worker->run, &worker->error) ? CW_OK : CW_SYSTEM);
}

static void stop(struct pool *pool)
{
    pool->is_stopping = true;
    for (size_t i = 0; i < pool->worker_count; i++)
        if (pool->workers[i].pid)
            kill(pool->workers[i].pid, SIGTERM);
}

static void note_failure(struct pool *pool, struct worker *worker)
{
    cw_sweep_blame(pool->sweep, worker->run, &worker->error);
    if (pool->failure.status == CW_OK)
        pool->failure = worker->error;
}

static void start(struct pool *pool, struct worker *worker)
{
    *worker = (struct worker){.run = pool->queue.items[pool->started++]};
    pid_t parent = getpid(), pid = fork();
    if (pid == 0)
        work(pool, worker, parent);
    if (pid > 0) {
        worker->pid = pid;
        pool->busy++;
        return;
    }
    cw_error_set(&worker->error, CW_SYSTEM, "cannot start a process: %s; lower --jobs",
                 strerror(errno));
    note_failure(pool, worker);
    stop(pool);
}

/* A crash may affect only one run, so the rest go on. An error would recur, so it ends the sweep.
 */
static void reap(struct pool *pool, struct worker *worker)
{
    int status = 0;
    if (!worker->pid || waitpid(worker->pid, &status, WNOHANG) != worker->pid)
        return;
    worker->pid = 0;
    pool->busy--;
    if (status == 0) {
        pool->progress.done++;
        return;
    }
    if (WIFSIGNALED(status))
        cw_error_set(&worker->error, CW_SYSTEM, "it died: %s; the other runs are kept",
                     strsignal(WTERMSIG(status)));
    else if (worker->error.status == CW_OK)
        cw_error_set(&worker->error, CW_SYSTEM, "it ended with status %d", WEXITSTATUS(status));
    else
        stop(pool);
    note_failure(pool, worker);
}

static bool has_more(const struct pool *pool)
{
    return !pool->is_stopping && pool->started < pool->queue.count;
}

static void drain(struct pool *pool)
{
    const struct timespec tick = cw_clock_timespec(TICK);
    while (pool->busy || has_more(pool)) {
        for (size_t i = 0; i < pool->worker_count && has_more(pool); i++)
            if (!pool->workers[i].pid)
                start(pool, &pool->workers[i]);
        cw_sweep_progress_show(&pool->progress);
        int caught = sigtimedwait(&pool->awaited, NULL, &tick);
        if (caught > 0 && caught != SIGCHLD) {
            pool->ending_signal = caught;
            stop(pool);
        }
        for (size_t i = 0; i < pool->worker_count; i++)
            reap(pool, &pool->workers[i]);
    }
    cw_sweep_progress_end(&pool->progress);
}

static void work_off(struct pool *pool)
{
    size_t size = pool->worker_count * sizeof *pool->workers;
    void *shared = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    pool->workers = cw_need(shared == MAP_FAILED ? NULL : shared);
    fflush(stdout);
    hold_signals(pool);
    drain(pool);
    munmap(shared, size);
    if (pool->ending_signal) {
        fprintf(stderr, "interrupted after %zu of %zu runs; the same command does the rest\n",
                pool->progress.done, pool->progress.total);
        cw_error_set(&pool->failure, CW_SYSTEM, "%s", strsignal(pool->ending_signal));
        raise(pool->ending_signal);
    }
    sigprocmask(SIG_SETMASK, &pool->old_mask, NULL);
}

bool cw_pool_work(const struct cw_sweep *sweep, struct cw_shard shard, size_t jobs,
                  struct cw_pool_tally *tally, struct cw_error *error)
{
    struct pool pool = {.sweep = sweep};
    size_t reused = fill_queue(&pool, shard);
    pool.worker_count = CW_MIN(jobs, pool.queue.count);
    pool.progress = cw_sweep_progress_start(reused, reused + pool.queue.count);
    if (pool.worker_count)
        work_off(&pool);
    *tally = (struct cw_pool_tally){pool.progress.done - reused, reused};
    free(pool.queue.items);
    *error = pool.failure;
    return pool.failure.status == CW_OK;
}
