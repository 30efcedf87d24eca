/* Hands the agent's actions to the drivers one at a time, and tells the agent how that went. After
 * a failure it goes off air, rests, and tries again. */
#ifndef CW_NODE_DRIVERS_QUEUE_H
#define CW_NODE_DRIVERS_QUEUE_H

#include "node/drivers/drivers.h"

enum cw_radio_state {
    CW_RADIO_WORKING,
    CW_RADIO_GOING_OFF, /* what it has on air is unknown, until `off_air` succeeds */
    CW_RADIO_OFF,
};

struct cw_driver_queue_counts {
    uint64_t runs, failures, dropped;
};

/* The owner fills in the first group, and leaves the rest zero. */
struct cw_driver_queue {
    struct cw_drivers *drivers;
    void (*tell)(void *context, enum cw_radio_news news, uint32_t role);
    void *context;

    enum cw_radio_state state;
    bool is_stopping;                       /* it stays off */
    struct cw_event settings[CW_MAX_ROLES]; /* the latest of each role */
    CW_LIST(struct cw_event) reports;       /* waiting, oldest first */
    enum {
        CW_RUNS_SETTING,
        CW_RUNS_REPORT,
        CW_RUNS_OFF_AIR
    } running;
    uint32_t running_role; /* of the latest setting */
    uint32_t failed_stops; /* in a row */
    cw_time failed_at, rest, retry_at;
    struct cw_driver_queue_counts counts;
};

void cw_driver_queue_free(struct cw_driver_queue *radio);

/* Queues what a step has decided. */
void cw_driver_queue_take(struct cw_driver_queue *radio, const struct cw_agent *agent,
                          const struct cw_update *update, cw_time now);

/* Call when the loop's timer fires. Only this and cw_driver_queue_stop call `tell`. */
void cw_driver_queue_tend(struct cw_driver_queue *radio, cw_time now);

/* Starts to go off air for good. It ends in CW_RADIO_OFF, or with `failed_stops` above 0. */
void cw_driver_queue_stop(struct cw_driver_queue *radio);

/* Blocks until the radio is off air, or that has failed. */
bool cw_driver_queue_finish(struct cw_driver_queue *radio, struct cw_error *error);

#endif
