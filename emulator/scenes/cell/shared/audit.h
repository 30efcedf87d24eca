/* Replays the radios of a run on shared air against the true world. It reads the journal and the
 * scenario, and nothing that fed the agents. */
#ifndef CW_EMULATOR_SCENES_CELL_SHARED_AUDIT_H
#define CW_EMULATOR_SCENES_CELL_SHARED_AUDIT_H

#include "emulator/run/breaches.h"
#include "emulator/run/journal.h"
#include "radio/shared_air.h"

/* The true air at some moment, and what the users get from that moment on. */
struct cw_air_sample {
    cw_time time;
    double throughput_bps, score_bps;
    size_t users_served;
};

/* All of it is borrowed. */
struct cw_air_snapshot {
    cw_time time;
    const struct cw_network *network;
    const struct cw_air *air;
    const struct cw_air_plan *plan;
};

/* Sees the air at each sample. The last one replaces any that are not earlier. */
struct cw_air_watcher {
    size_t most_samples; /* by time, and as many again by the count of changes */
    void (*see)(void *context, const struct cw_air_snapshot *snapshot);
    void *context;
};

/* It must not move. */
struct cw_shared_audit {
    /* Primary users over their limit, and radios that the air does not allow. */
    struct cw_breaches breaches;
    cw_time off_air;                       /* Wi-Fi: summed over access points that were running */
    CW_LIST(struct cw_air_sample) samples; /* after every change, or evenly many of a large run */
    bool has_skipped;                      /* some change has no sample */

    /* At the end. */
    struct cw_network network; /* every station; its own users, the moving ones last */
    size_t fixed_users;
    struct cw_air air;
    struct cw_air_plan plan;
    size_t access_points_off; /* that are running */
    cw_positions unserved;    /* users without a link that a running station could reach */
};

/* `watcher` may be NULL. */
void cw_shared_audit_replay(struct cw_shared_audit *audit, const struct cw_scenario *scenario,
                            const struct cw_journal *journal, cw_time duration,
                            const struct cw_air_watcher *watcher);
void cw_shared_audit_free(struct cw_shared_audit *audit);

#endif
