#include "emulator/scenario/geography.h"

#include "emulator/scenario/section.h"

static const struct cw_field degrees_keys[] = {
    {CW_KEY_AT("lat", struct cw_degrees, latitude, number), .least = -90, .most = 90},
    {CW_KEY_AT("lon", struct cw_degrees, longitude, number), .least = -180, .most = 180},
    {0},
};

static const struct cw_field geography_keys[] = {
    {CW_KEY(struct cw_geography, origin, map), .fields = degrees_keys},
    {0},
};

const struct cw_field cw_section_geography = {"geography", CW_ITEM(struct cw_geography, map),
                                              .fields = geography_keys};
