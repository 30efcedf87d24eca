/* The summed interference at each primary user, from the true gains of all stations, and the spells
 * in which it passes the limit. It shares nothing with the database that agents read. */
#ifndef CW_EMULATOR_SCENES_CELL_SHARED_BUDGET_H
#define CW_EMULATOR_SCENES_CELL_SHARED_BUDGET_H

#include "emulator/run/breaches.h"
#include "emulator/scenes/cell/shared/stations.h"

struct cw_watched_primary {
    struct cw_site site;
    double bound_w;     /* the sum is no higher */
    uint64_t placed_at; /* the budget's `changes` once it had come or moved */
    bool is_over;
    struct cw_breach breach; /* then: with its loudest station's node at both ends */
};

struct cw_budget {
    const struct cw_stations *stations;
    struct cw_breaches *breaches;
    CW_LIST(struct cw_watched_primary) primaries;
    uint64_t changes;    /* among the primary users */
    uint64_t *sensed_at; /* by station: the changes that it has acted on */
};

/* Borrows the stations, which are off air, and keeps the breaches. */
void cw_budget_init(struct cw_budget *budget, const struct cw_stations *stations,
                    const cw_sites *primary_users, struct cw_breaches *breaches);
void cw_budget_free(struct cw_budget *budget);

void cw_budget_place(struct cw_budget *budget, const struct cw_site *site, bool is_present);

/* Call after a station's levels have changed from those `before`. */
void cw_budget_see_radios(struct cw_budget *budget, uint32_t station, const uint16_t *before);

/* A station has acted on all changes so far, and can no longer plead sensing lag. */
void cw_budget_see_sensed(struct cw_budget *budget, uint32_t station);

#endif
