#include "node/roles/cover/role.h"

#define KEY(member, kind) CW_KEY(struct cw_cover_settings, member, kind)
#define OR_AUTO .word = {"auto", CW_AUTO}, .fallback = "auto"

const struct cw_field cw_keys_cover[] = {
    {KEY(square_m, number), .least = 1e-6, .most = CW_MAX_COORDINATE_M, .fallback = "100"},
    {KEY(range_m, number), .above_least = true, .most = 1e18, .fallback = "170"},
    {KEY(beacon_range_m, number), .least = 1e-6, .most = 1e19, OR_AUTO},
    {KEY(first_column, integer), .least = INT32_MIN, .most = INT32_MAX, .fallback = "0"},
    {KEY(first_row, integer), .least = INT32_MIN, .most = INT32_MAX, .fallback = "0"},
    {KEY(columns, integer), .most = UINT32_MAX, .fallback = "0"},
    {KEY(rows, integer), .most = UINT32_MAX, .fallback = "0"},
    {KEY(search_every_s, number), .least = 0.1, .most = CW_MAX_TIME_S, .word = {"never", INFINITY},
     .fallback = "60"},
    {KEY(replace_early, boolean), .fallback = "true"},
    {KEY(speed_mps, number), .least = 1e-15, .most = 1e16, OR_AUTO},
    {KEY(sense_every_s, number), .least = 0.01, .most = 3600, OR_AUTO},
    {0},
};
