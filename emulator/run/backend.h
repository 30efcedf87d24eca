/* A way of running many agents. A new one is a folder of emulator/backends that defines a
 * cw_backend, and a row in the table there. */
#ifndef CW_EMULATOR_RUN_BACKEND_H
#define CW_EMULATOR_RUN_BACKEND_H

#include "emulator/run/observer.h"

/* What is done to a node. It is in a state where that makes sense, and the world has been changed
 * already, except that a node is killed before the world knows. */
enum cw_order {
    CW_ORDER_START,
    CW_ORDER_KILL, /* of a node that may be gone already */
    CW_ORDER_LEAVE,
    CW_ORDER_PAUSE,
    CW_ORDER_RESUME,
    CW_ORDER_SENSE,  /* its surroundings have changed */
    CW_ORDER_RELINK, /* some of its arcs may have opened or closed */
};

/* What only a backend can tell of a run. Each is NULL if it has none. */
struct cw_backend_outcome {
    json_t *host;       /* the result's `host`: how well the machine kept up */
    json_t *interfaces; /* the result's `traffic.interfaces`: what the kernel counted */
    FILE *capture;      /* a pcap file without a name */
};

struct cw_backend {
    const char *name;
    bool has_virtual_time;
    const struct cw_field *section; /* its keys in a scenario, or NULL */

    /* Starts every agent, and returns at time 0. The backend tells the observer all that it sees.
     */
    void *(*open)(struct cw_world *world, struct cw_observer *observer, struct cw_error *error);

    /* Stops every agent where it stands, without telling the observer. */
    void (*close)(void *backend);

    cw_time (*now)(void *backend);

    /* Lets time pass, up to `until`. It returns sooner when the network converges, and every so
     * often in any case. */
    bool (*advance)(void *backend, cw_time until, struct cw_error *error);

    bool (*order)(void *backend, enum cw_order order, uint32_t node, struct cw_error *error);

    /* Gives a running node a reading for one of its roles. */
    void (*feed)(void *backend, uint32_t node, uint32_t role, struct cw_bytes reading);

    /* Called once, before `close`, if the run was played to its end. May be NULL. */
    void (*finish)(void *backend, struct cw_backend_outcome *outcome);

    /* Its own lines of a result's summary. May be NULL. */
    void (*print)(const json_t *result, FILE *stream);
};

#endif
