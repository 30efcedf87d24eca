/* The drivers that a configuration asks for, used as one. An action goes to each driver that takes
 * it, ends when all of them have ended it, and fails if any of them has failed. */
#ifndef CW_NODE_DRIVERS_DRIVERS_H
#define CW_NODE_DRIVERS_DRIVERS_H

#include "node/drivers/driver.h"
#include "node/host/loop.h"

/* Every driver, and then NULL. */
extern const struct cw_driver_ops *const cw_driver_table[];

bool cw_drivers_check(const struct cw_config *config, struct cw_error *error);
void cw_drivers_warn(const struct cw_config *config, bool is_thorough, const struct cw_log *log);
cw_time cw_drivers_off_air_limit(const struct cw_config *config);

/* The owner fills in the first two, and leaves the rest zero. It must not move. */
struct cw_drivers {
    struct cw_driver_host host;
    struct cw_loop *loop; /* its timer fires when a driver has news; NULL if all calls block */

    CW_LIST(struct cw_open_driver) list;
    bool can_act;    /* some driver acts, and the node is not only observing */
    bool is_busy;    /* with an action */
    bool has_failed; /* that action, with this error */
    struct cw_error failure;
};

/* Opens the rows that are wanted. Close them either way; closing twice does no harm. */
bool cw_drivers_open(struct cw_drivers *drivers, const struct cw_driver_ops *const *table,
                     struct cw_error *error);
void cw_drivers_close(struct cw_drivers *drivers);

/* Call both when the loop's timer fires. The second gives each action's outcome once. */
void cw_drivers_sense(struct cw_drivers *drivers, cw_time now);
enum cw_driver_outcome cw_drivers_poll(struct cw_drivers *drivers, struct cw_error *error);

/* Not while they are busy. Even a failure to start is reported by cw_drivers_poll. */
void cw_drivers_start(struct cw_drivers *drivers, const struct cw_event *event, cw_time now);
void cw_drivers_start_off_air(struct cw_drivers *drivers, const char *reason);

/* Blocks until the action under way has ended. */
bool cw_drivers_wait(struct cw_drivers *drivers, struct cw_error *error);

/* Goes off air, and blocks until that has ended. */
bool cw_drivers_off_air(struct cw_drivers *drivers, const char *reason, struct cw_error *error);

#endif
