/* Latitude and longitude (WGS 84) as metres east and north of an origin. The map is azimuthal and
 * equidistant, so it has no seam at the date line or the poles. Within 100 km of the origin,
 * lengths are true to 1 part in 10,000. */
#ifndef CW_EMULATOR_SCENARIO_TRACE_PROJECTION_H
#define CW_EMULATOR_SCENARIO_TRACE_PROJECTION_H

#include "common/point.h"

struct cw_degrees {
    double latitude, longitude;
};

/* All zeros is no projection. */
struct cw_projection {
    bool exists;
    struct cw_degrees origin;
};

struct cw_point cw_projection_apply(const struct cw_projection *projection, struct cw_degrees at);

/* The way back, to within a millimetre for places up to 10,000 km from the origin. */
struct cw_degrees cw_projection_undo(const struct cw_projection *projection, struct cw_point at);

#endif
