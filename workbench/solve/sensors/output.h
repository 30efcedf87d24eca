/* A plan of sensor relays as JSON, as text and as a picture. */
#ifndef CW_WORKBENCH_SOLVE_SENSORS_OUTPUT_H
#define CW_WORKBENCH_SOLVE_SENSORS_OUTPUT_H

#include "common/json.h"
#include "solvers/sensors/sensors.h"
#include "workbench/figures/picture.h"

json_t *cw_sensors_json(const char *algorithm, const struct cw_sensors *field,
                        const struct cw_sensor_answer *answer);

/* `result` holds that JSON under "sensors". */
void cw_sensors_print(const json_t *result, FILE *stream);

void cw_sensors_draw(const char *algorithm, const struct cw_sensors *field,
                     const struct cw_sensor_plan *plan, struct cw_picture *picture);

#endif
