/* Replays a run's journal against the ground truth, checking safety after every change on air. */
#ifndef CW_EMULATOR_RUN_AUDIT_H
#define CW_EMULATOR_RUN_AUDIT_H

#include "emulator/run/breaches.h"
#include "emulator/scenes/cell/links.h"

/* What followed an incident, up to the next that came later. Each is CW_NEVER for none. */
struct cw_aftermath {
    cw_time time; /* of the incident itself */
    cw_time last_change, calm_at;
};

struct cw_audit {
    struct cw_breaches breaches; /* as at the end */
    size_t standing;             /* the open ones between nodes that could reach each other */
    size_t verdicts, false_verdicts;
    CW_LIST(struct cw_aftermath) aftermaths; /* by incident */
    struct cw_spool *samples;                /* the throughput after each change, as a double */
    cw_time sampled_at;                      /* of the last */
    struct cw_plan plan;                     /* at the end, with the nodes as stations */
    double *mean_rates_bps;                  /* by the users at the end */
};

void cw_audit_replay(struct cw_audit *audit, const struct cw_scenario *scenario,
                     const struct cw_journal *journal, cw_time duration);
void cw_audit_free(struct cw_audit *audit);

#endif
