/* Replays the cells' links against the ground truth, checking safety after every change on air. */
#ifndef CW_EMULATOR_SCENES_CELL_AUDIT_H
#define CW_EMULATOR_SCENES_CELL_AUDIT_H

#include "emulator/run/breaches.h"
#include "emulator/scenes/cell/links.h"

struct cw_cell_audit {
    struct cw_breaches breaches; /* as at the end */
    size_t standing;             /* the open ones between nodes that could reach each other */
    struct cw_spool *samples;    /* the throughput after each change, as a double */
    cw_time sampled_at;          /* of the last */
    struct cw_served_users users;
    struct cw_plan plan;    /* at the end, with the nodes as stations */
    double *mean_rates_bps; /* by the users at the end */
};

void cw_cell_audit_replay(struct cw_cell_audit *audit, const struct cw_scenario *scenario,
                          const struct cw_journal *journal, cw_time duration);
void cw_cell_audit_free(struct cw_cell_audit *audit);

/* Rows of time and throughput: every sample of a short run, and evenly many of a long one. */
json_t *cw_cell_audit_timeline(const struct cw_cell_audit *audit);

#endif
