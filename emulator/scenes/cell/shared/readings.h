/* What a station on shared air is told: losses by id, with the sensing error, and no position. */
#ifndef CW_EMULATOR_SCENES_CELL_SHARED_READINGS_H
#define CW_EMULATOR_SCENES_CELL_SHARED_READINGS_H

#include "emulator/scenes/cell/shared/database.h"
#include "protocol/wire.h"

/* Sets `scanned` to the running stations that a station or its users hear, ascending. */
void cw_scan_of(const struct cw_air_sensors *sensors, uint32_t station, cw_positions *scanned);

/* The station's stale parts. They borrow from the sensors and the database. */
Cw__Cell__Reading cw_reading_of(const struct cw_air_sensors *sensors,
                                const struct cw_database *database, uint32_t station,
                                struct cw_arena *arena);

/* The rules' `state_readings`: what each station measures at the start, with all on and none heard
 * on air yet. */
bool cw_shared_state_readings(const struct cw_world *world, struct cw_bytes *readings);

#endif
