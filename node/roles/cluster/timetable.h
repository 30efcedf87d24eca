/* From what members have asked for to a schedule on the subcarriers that they have lent. */
#ifndef CW_NODE_ROLES_CLUSTER_TIMETABLE_H
#define CW_NODE_ROLES_CLUSTER_TIMETABLE_H

#include "node/roles/cluster/loads.h"

struct cw_timetable_link {
    uint32_t sender, receiver;
    const Cw__Cluster__Request *request; /* sound, with both its calls */
};

struct cw_timetable {
    const struct cw_cluster_settings *settings;
    struct cw_timetable_link links[CW_CLUSTER_MAX_LINKS];
    uint32_t link_count;
    uint32_t subcarriers[CW_BAND_SIZE], subcarrier_count;
    bool has_border; /* links must keep to their turns */
};

/* Where admission control left off. All zeros is a new one. */
struct cw_admission {
    uint64_t signature; /* of the subcarriers and the calls that wait */
    uint32_t next;
    cw_time retry_at;
};

/* Sets `admitted` in the calls that fit beside the earlier ones on the links' mean gains, voice
 * before video. Its work is bounded, so many calls take several rounds. */
void cw_timetable_admit(const struct cw_timetable *timetable, struct cw_admission *admission,
                        cw_time now);

/* The cells of one period, whose length it sets. Their subcarriers are positions in the
 * timetable's.
 */
struct cw_cluster_schedule cw_timetable_solve(const struct cw_timetable *timetable,
                                              struct cw_random *random, uint32_t *period_slots);

#endif
