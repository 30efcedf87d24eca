/* What a run's journal shows whatever its roles: how the network recovered from each incident, and
 * whether its verdicts were true. Each scene audits its own role's safety. */
#ifndef CW_EMULATOR_RUN_AUDIT_H
#define CW_EMULATOR_RUN_AUDIT_H

#include "emulator/run/journal.h"

/* What followed an incident, up to the next that came later. Each is CW_NEVER for none. */
struct cw_recovery {
    cw_time time;        /* of the incident itself */
    cw_time last_change; /* on air */
    cw_time calm_at;
};

struct cw_audit {
    size_t verdicts, false_verdicts;
    CW_LIST(struct cw_recovery) recoveries; /* by incident; the caller frees it */
};

void cw_audit_replay(struct cw_audit *audit, const struct cw_scenario *scenario,
                     const struct cw_journal *journal);

#endif
