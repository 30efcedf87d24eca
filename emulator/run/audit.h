/* Replays a run's journal against the ground truth, checking safety after every change on air. */
#ifndef CW_EMULATOR_RUN_AUDIT_H
#define CW_EMULATOR_RUN_AUDIT_H

#include "emulator/run/journal.h"
#include "solvers/cells/plan.h"

/* Why a rule was broken. Only the first is the protocol's fault. */
enum cw_breach_cause {
    CW_BREACH_PROTOCOL,
    CW_BREACH_UNCOORDINATED, /* the two have no control path within the scope */
    CW_BREACH_RECLAIM,       /* one was out of the other's reach for reclaim_after_s */
    CW_BREACH_SENSING,       /* something moved or appeared, and a station has yet to act on it */
    CW_BREACH_CAUSES,
};

struct cw_breach {
    uint32_t a, b; /* nodes; the same twice for a fault of one alone */
    enum cw_breach_cause cause;
    cw_time since;
};

struct cw_sample {
    cw_time time;
    double throughput_bps;
};

/* What followed an incident, up to the next that came later. Each is CW_NEVER for none. */
struct cw_aftermath {
    cw_time time; /* of the incident itself */
    cw_time last_change, calm_at;
};

struct cw_audit {
    size_t breaches[CW_BREACH_CAUSES];     /* even those that ended at once */
    cw_time breach_time[CW_BREACH_CAUSES]; /* during which there was at least one */
    struct cw_breach first;                /* of those that are the protocol's fault */
    size_t open;                           /* at the end, whatever their cause */
    size_t standing; /* those of them between nodes that could reach each other */
    size_t verdicts, false_verdicts;
    CW_LIST(struct cw_aftermath) aftermaths; /* by incident */
    CW_LIST(struct cw_sample) samples;       /* after each change */
    struct cw_plan plan;                     /* at the end, with the nodes as stations */
    double *mean_rates_bps;                  /* by the users at the end */
};

/* The journal must be in order. */
void cw_audit_replay(struct cw_audit *audit, const struct cw_scenario *scenario,
                     const struct cw_journal *journal, cw_time duration);
void cw_audit_free(struct cw_audit *audit);

#endif
