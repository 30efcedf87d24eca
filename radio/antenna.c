#include "radio/antenna.h"

#define FRONT_TO_BACK_DB 30.0

double cw_antenna_gain_db(const struct cw_antenna *antenna, struct cw_point from,
                          struct cw_point towards)
{
    if (antenna->beamwidth_deg == 0 || cw_point_equal(from, towards))
        return antenna->gain_dbi;
    double bearing_deg = atan2(towards.x_m - from.x_m, towards.y_m - from.y_m) * 180 / M_PI;
    double beamwidths = remainder(bearing_deg - antenna->azimuth_deg, 360) / antenna->beamwidth_deg;
    return antenna->gain_dbi - fmin(12 * beamwidths * beamwidths, FRONT_TO_BACK_DB);
}

void cw_mount_bounds_cover(struct cw_mount_bounds *bounds, const struct cw_mount *mount)
{
    bounds->lowest_m =
        bounds->lowest_m > 0 ? fmin(bounds->lowest_m, mount->height_m) : mount->height_m;
    bounds->highest_m = fmax(bounds->highest_m, mount->height_m);
    bounds->greatest_gain_dbi = fmax(bounds->greatest_gain_dbi, mount->antenna.gain_dbi);
}

void cw_mounts_add(struct cw_mounts *mounts, uint64_t key, struct cw_mount mount)
{
    cw_mount_bounds_cover(&mounts->bounds, &mount);
    cw_index_put(&mounts->position_of_key, key, (uint32_t)mounts->list.count);
    CW_PUSH(mounts->list, mount);
}

const struct cw_mount *cw_mounts_find(const struct cw_mounts *mounts, uint64_t key)
{
    uint32_t position = cw_index_get(&mounts->position_of_key, key);
    return position == CW_NONE ? NULL : &mounts->list.items[position];
}

void cw_mounts_free(struct cw_mounts *mounts)
{
    cw_index_free(&mounts->position_of_key);
    free(mounts->list.items);
    *mounts = (struct cw_mounts){0};
}
