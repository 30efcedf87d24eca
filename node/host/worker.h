/* Runs jobs on a thread of low priority, so that they hold up no heartbeat. The thread
 * exists only while there is a job. */
#ifndef CW_NODE_HOST_WORKER_H
#define CW_NODE_HOST_WORKER_H

#include <pthread.h>

#include "node/core/agent.h"
#include "node/host/loop.h"

/* All zeros is an idle one. */
struct cw_worker {
    struct cw_errand *errand; /* NULL before the first job */
    pthread_t thread;
    bool has_thread;
    void (*on_done)(void *context, struct cw_job *job);
    void *context;
};

/* `on_done` is called from the loop. If the machine has no thread to give, the job is run at once.
 */
void cw_worker_start(struct cw_worker *worker, struct cw_loop *loop, struct cw_job *job);

bool cw_worker_is_busy(const struct cw_worker *worker);

/* A job that is still running is not waited for, and releases itself if it ends. */
void cw_worker_close(struct cw_worker *worker);

#endif
