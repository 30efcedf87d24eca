/* How high a terminal stands, and where its antenna points. */
#ifndef CW_RADIO_ANTENNA_H
#define CW_RADIO_ANTENNA_H

#include "common/index.h"
#include "common/memory.h"
#include "common/point.h"

/* All zeros is an isotropic one. */
struct cw_antenna {
    double gain_dbi;      /* straight ahead */
    double azimuth_deg;   /* clockwise from +y */
    double beamwidth_deg; /* between the directions that are 3 dB down; 0 for all round */
};

/* The horizontal pattern of 3GPP TR 38.901, table 7.3-1. */
double cw_antenna_gain_db(const struct cw_antenna *antenna, struct cw_point from,
                          struct cw_point towards);

struct cw_mount {
    double height_m; /* 0 for the usual one of its kind */
    struct cw_antenna antenna;
};

/* What a group of mounts keeps within. All zeros is an empty group. */
struct cw_mount_bounds {
    double lowest_m, highest_m, greatest_gain_dbi;
};

void cw_mount_bounds_cover(struct cw_mount_bounds *bounds, const struct cw_mount *mount);

/* The mounts of terminals, by the key of their id. All zeros is an empty one. */
struct cw_mounts {
    struct cw_index position_of_key;
    CW_LIST(struct cw_mount) list;
    struct cw_mount_bounds bounds;
};

/* For a key that has none yet, with a height above 0. */
void cw_mounts_add(struct cw_mounts *mounts, uint64_t key, struct cw_mount mount);
const struct cw_mount *cw_mounts_find(const struct cw_mounts *mounts, uint64_t key); /* or NULL */
void cw_mounts_free(struct cw_mounts *mounts);

#endif
