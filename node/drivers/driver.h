/* A driver turns a device into inputs for the agent, and carries out the agent's actions. It is one
 * folder here and one row in drivers.c. Queueing, retrying and going off air after a failure are
 * done for it, by queue.c. */
#ifndef CW_NODE_DRIVERS_DRIVER_H
#define CW_NODE_DRIVERS_DRIVER_H

#include "node/config/config.h"
#include "node/drivers/event.h"
#include "node/host/log.h"

/* What a driver may use of the program that it runs in. */
struct cw_driver_host {
    const struct cw_log *log;
    const struct cw_config *config;                     /* replaced by a reload */
    void (*feed)(void *context, struct cw_input input); /* a reading or facts; only from `sense` */
    void *context;
};

/* The first member of each driver's own state, which starts as zeros. */
struct cw_driver {
    const struct cw_driver_host *host;
    cw_time wake_at; /* set it to have `poll` and `sense` called by then; CW_NEVER at first */
};

enum cw_driver_outcome {
    CW_DRIVER_NO_NEWS,
    CW_DRIVER_SUCCEEDED, /* the device has confirmed the action */
    CW_DRIVER_FAILED,
};

/* Only the first two are required. Nothing but `open` and `close` may block. */
struct cw_driver_ops {
    size_t size; /* of its state */
    bool (*is_wanted)(const struct cw_config *config);

    /* Refuses a configuration, at a start, at a reload and for --check. */
    bool (*check)(const struct cw_config *config, struct cw_error *error);
    /* Warns at a start and, more thoroughly, for --check. */
    void (*warn)(const struct cw_config *config, bool is_thorough, const struct cw_log *log);

    /* `open` changes nothing on the device, which another daemon may be using. `close` follows it
     * even after a failure. */
    bool (*open)(struct cw_driver *driver, struct cw_error *error);
    void (*close)(struct cw_driver *driver);

    /* The file to watch, or -1. It is asked for again after every other call. */
    int (*fd)(const struct cw_driver *driver);

    /* Feeds the agent what is new. It may be called when nothing is. */
    void (*sense)(struct cw_driver *driver, cw_time now);

    /* A driver that acts has the next three. It gets one action at a time, borrowed for the call,
     * and must end each within a time limit of its own. `poll` is also called between actions. */
    bool (*start)(struct cw_driver *driver, const struct cw_event *event, cw_time now,
                  struct cw_error *error);
    bool (*start_off_air)(struct cw_driver *driver, const char *reason, struct cw_error *error);
    enum cw_driver_outcome (*poll)(struct cw_driver *driver, struct cw_error *error);

    /* Which actions it gets. Without this, all. */
    bool (*takes)(const struct cw_event *event);
    /* The longest that going off air may take. */
    cw_time (*off_air_limit)(const struct cw_config *config);
};

extern const struct cw_driver_ops cw_hook_driver;

#endif
