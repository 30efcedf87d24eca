/* A scenario's `mobility` section: the moving users that relays and cells on shared air serve.
 * movers.h plays it. */
#ifndef CW_EMULATOR_SCENARIO_MOVEMENT_H
#define CW_EMULATOR_SCENARIO_MOVEMENT_H

#include "emulator/scenario/trace/trace.h"

enum {
    CW_MAX_MOVERS = CW_TRACE_MAX_IDS,
    CW_MOBILITY_PATH_SIZE = 4096,
};

enum cw_mobility_model {
    CW_MOBILITY_RANDOM_WAYPOINT,
    CW_MOBILITY_COMMUTE,
    CW_MOBILITY_TRACE,
};

extern const char *const cw_mobility_model_names[]; /* ends in NULL */

/* Values are drawn evenly from it. */
struct cw_range {
    double low, high;
};

struct cw_mobility {
    uint32_t count;     /* of users; 0 if the scenario has no such section */
    uint32_t model;     /* a cw_mobility_model */
    double fix_every_s; /* how often a user reports its position */
    double demand_bps;  /* of each from its cell; 0 for as much as it can get */

    /* random-waypoint and commute */
    struct cw_range speed_mps, pause_s;
    struct cw_point corner; /* the area's lowest */
    double width_m, height_m;

    /* commute */
    double block_m;  /* between streets, roughly */
    uint32_t routes; /* that a user has the habit of */
    double detour;   /* the chance that a trip takes none of them */

    /* trace */
    char file[CW_MOBILITY_PATH_SIZE]; /* absolute */
    struct cw_projection projection;  /* exists if the scenario gives an origin */
    struct cw_point offset;
    uint32_t date_order;   /* a cw_date_order */
    struct cw_trace trace; /* on the scenario's map, and starting at time 0 */
};

/* Reads `file` into `trace` and places it. One in degrees without an origin goes around `centre`.
 * The trace is to be freed either way. */
bool cw_mobility_load_trace(struct cw_mobility *mobility, struct cw_point centre,
                            struct cw_error *error);

double cw_mobility_trace_length_s(const struct cw_mobility *mobility);

/* Writes one line, without its end. */
void cw_mobility_summarise(const struct cw_mobility *mobility, FILE *stream);

#endif
