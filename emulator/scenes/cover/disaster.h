/* The scenario's `disaster` section: squares that need relays, given outright, or by the responders
 * of responders.h, or both. docs/reference/keys.md lists the keys. */
#ifndef CW_EMULATOR_SCENES_COVER_DISASTER_H
#define CW_EMULATOR_SCENES_COVER_DISASTER_H

#include "emulator/scenario/section.h"
#include "solvers/cover/cover.h"

enum {
    CW_DISASTER_MAX_BUSY = 200000,
    CW_DISASTER_MAX_SIDE = 300, /* columns, and rows */
    CW_DISASTER_MAX_RESPONDERS = 10000,
};

typedef CW_LIST(struct cw_square) cw_squares;
typedef CW_LIST(double) cw_catastrophe_indices;

struct cw_disaster {
    struct cw_cover_scale scale;
    bool has_busy; /* the list may be given and empty */
    cw_squares busy;

    uint32_t responders; /* if 0, the rest is unset */
    uint32_t columns, rows;
    cw_squares start;             /* responders are dealt to these in turn */
    cw_catastrophe_indices index; /* of every square, or two whole numbers to draw from and to */
    CW_LIST(cw_catastrophe_indices) indices; /* by row, then column; if given, `index` is not */
    double round_s, work_per_round, speed_mps;
};

extern const struct cw_field cw_section_disaster;
extern const struct cw_role_rules cw_rules_cover;

/* NULL if the scenario has no such section. */
static inline struct cw_disaster *cw_disaster_of(const struct cw_scenario *scenario)
{
    return cw_scenario_section(scenario, &cw_section_disaster);
}

#endif
