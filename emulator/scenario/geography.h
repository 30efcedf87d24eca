/* The section `geography`: where on Earth a scenario lies. */
#ifndef CW_EMULATOR_SCENARIO_GEOGRAPHY_H
#define CW_EMULATOR_SCENARIO_GEOGRAPHY_H

#include "emulator/scenario/section.h"
#include "emulator/scenario/trace/projection.h"

struct cw_geography {
    struct cw_degrees origin; /* of the projection that gave x_m and y_m */
};

extern const struct cw_field cw_section_geography;

#endif
