/* A node as the head of its cluster: it polls, schedules what it was told, and sends beacons. */
#ifndef CW_NODE_ROLES_CLUSTER_HEAD_H
#define CW_NODE_ROLES_CLUSTER_HEAD_H

#include "node/roles/cluster/timetable.h"

/* A member's latest answer. */
struct cw_respondent {
    uint64_t key;
    cw_time polled_at, heard_at;
    CW_LIST(uint8_t) answer;
};

struct cw_head {
    uint64_t life;
    struct cw_job_slot *jobs;
    struct cw_random random;
    bool is_in_office;
    cw_time since, polled_at, poll_at;
    cw_time beacon_at; /* CW_NEVER between rounds */
    size_t awaited;    /* answers to the latest poll */
    uint64_t serial;
    CW_LIST(struct cw_respondent) respondents; /* by key */
    struct cw_admission admission;
};

/* Forgets all that belongs to its term. */
void cw_head_resign(struct cw_head *head);

/* Takes in an Answer, unless it is malformed, stale or from outside the cluster. */
void cw_head_hear(struct cw_head *head, const struct cw_seats *seats, uint64_t from,
                  struct cw_bytes bytes, cw_time now);

/* Polls and sends beacons as they fall due. Returns when to be called again. */
cw_time cw_head_update(struct cw_head *head, const struct cw_seats *seats, cw_time now);

#endif
