#include "node/host/worker.h"

#include <stdatomic.h>
#include <sys/eventfd.h>
#include <sys/resource.h>

enum {
    NICENESS = 10
};

/* What the thread touches, which may outlive the worker. */
struct cw_errand {
    int done_fd;
    struct cw_job *job;
    atomic_bool is_let_go; /* by the thread or by a closing worker; the later of them frees it */
};

static void free_errand(struct cw_errand *errand)
{
    if (errand->job)
        errand->job->release(errand->job);
    close(errand->done_fd);
    free(errand);
}

static void carry_out(struct cw_errand *errand)
{
    errand->job->run(errand->job);
    if (atomic_exchange(&errand->is_let_go, true))
        free_errand(errand);
    else
        eventfd_write(errand->done_fd, 1);
}

static void *work(void *errand)
{
    /* On Linux this changes the calling thread alone. */
    setpriority(PRIO_PROCESS, 0, getpriority(PRIO_PROCESS, 0) + NICENESS);
    carry_out(errand);
    return NULL;
}

static struct cw_job *collect(struct cw_worker *worker)
{
    struct cw_job *job = worker->errand->job;
    if (worker->has_thread)
        pthread_join(worker->thread, NULL);
    worker->has_thread = false;
    worker->errand->job = NULL;
    return job;
}

static int read_done(zloop_t *zloop, zmq_pollitem_t *item, void *context)
{
    (void)zloop;
    struct cw_worker *worker = context;
    eventfd_t count;
    if (eventfd_read(item->fd, &count) == 0)
        worker->on_done(worker->context, collect(worker));
    return 0;
}

void cw_worker_start(struct cw_worker *worker, struct cw_loop *loop, struct cw_job *job)
{
    if (!worker->errand) {
        /* The daemon has checked that descriptors are to spare, so only memory can be short. */
        int fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
        worker->errand = cw_need(fd >= 0 ? cw_alloc(1, sizeof *worker->errand) : NULL);
        worker->errand->done_fd = fd;
        cw_loop_watch(loop, fd, read_done, worker);
    }
    worker->errand->job = job;
    atomic_store(&worker->errand->is_let_go, false);
    worker->has_thread = pthread_create(&worker->thread, NULL, work, worker->errand) == 0;
    if (!worker->has_thread)
        carry_out(worker->errand);
}

bool cw_worker_is_busy(const struct cw_worker *worker)
{
    return worker->errand && worker->errand->job;
}

void cw_worker_close(struct cw_worker *worker)
{
    struct cw_errand *errand = worker->errand;
    if (!errand || (errand->job && !atomic_exchange(&errand->is_let_go, true)))
        return;
    errand->job = collect(worker);
    free_errand(errand);
}
