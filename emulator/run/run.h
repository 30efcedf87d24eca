/* Plays a scenario on a backend. */
#ifndef CW_EMULATOR_RUN_RUN_H
#define CW_EMULATOR_RUN_RUN_H

#include "emulator/run/audit.h"
#include "emulator/run/stage.h"

struct cw_run {
    const struct cw_backend *backend;
    struct cw_world world;
    struct cw_observer observer;
    cw_time duration;
    struct cw_audit audit;
    json_t *host;       /* NULL in virtual time */
    json_t *scenes;     /* their sections of the result */
    json_t *interfaces; /* what containers' interfaces counted; NULL on other backends */
    FILE *capture;      /* a pcap file without a name; NULL unless one was asked for */
};

/* Called often while a run goes on. */
typedef void cw_progress(void *context, const struct cw_run *run, cw_time now);

/* NULL, with an error, for an unknown name. */
const struct cw_backend *cw_backend_find(const char *name, struct cw_error *error);

/* `run` must not move, and is to be freed either way. A run that does not converge is no failure.
 * `progress` may be NULL. */
bool cw_run_play(struct cw_run *run, const struct cw_scenario *scenario,
                 const struct cw_backend *backend, cw_progress *progress, void *context,
                 struct cw_error *error);
void cw_run_free(struct cw_run *run);

#endif
