/* The spectrum database: for each primary user, how loud every station of the network is there. It
 * knows the gains with the same error as agents do. */
#ifndef CW_EMULATOR_SCENES_CELL_SHARED_DATABASE_H
#define CW_EMULATOR_SCENES_CELL_SHARED_DATABASE_H

#include "emulator/scenes/cell/shared/sensors.h"

struct cw_database_entry {
    struct cw_site site;
    CW_LIST(struct cw_ranked) loud; /* the stations that are given it, and their power there */
    double rest_w;                  /* of all the others */
};

/* All zeros is an empty one. */
struct cw_database {
    CW_LIST(struct cw_database_entry) entries;
};

void cw_database_free(struct cw_database *database);

/* A primary user has come, moved or gone. Marks the stations whose entries that changes. */
void cw_database_place(struct cw_database *database, struct cw_air_sensors *sensors,
                       const struct cw_site *site, bool is_present);

#endif
