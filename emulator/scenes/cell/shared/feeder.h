/* Decides when each station on shared air is given a reading. */
#ifndef CW_EMULATOR_SCENES_CELL_SHARED_FEEDER_H
#define CW_EMULATOR_SCENES_CELL_SHARED_FEEDER_H

#include "emulator/run/run.h"
#include "node/roles/cell/role.h"

struct cw_air_feeder;

struct cw_air_feeder *cw_air_feeder_new(struct cw_run *run);
void cw_air_feeder_free(struct cw_air_feeder *feeder);

/* Moves the users on, and gives the readings that are due. Returns when to be called again. */
cw_time cw_air_feeder_advance(struct cw_air_feeder *feeder, cw_time now);

/* Notes what a node has on air. False for one that was off air and stays so. */
bool cw_air_feeder_see_transmit(struct cw_air_feeder *feeder, uint32_t node,
                                const Cw__Cell__Action__TransmitShared *transmit);

void cw_air_feeder_see_incident(struct cw_air_feeder *feeder, const struct cw_incident *incident,
                                cw_time now);

/* Whether no running station has anything left to be told. */
bool cw_air_feeder_is_settled(const struct cw_air_feeder *feeder);

size_t cw_air_feeder_count_on_air(const struct cw_air_feeder *feeder);

#endif
