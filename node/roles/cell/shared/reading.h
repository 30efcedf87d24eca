/* Readings: whether one makes sense, and the latest of each of their parts. */
#ifndef CW_NODE_ROLES_CELL_SHARED_READING_H
#define CW_NODE_ROLES_CELL_SHARED_READING_H

#include "common/error.h"
#include "node/roles/cell/cell.pb-c.h"
#include "protocol/wire.h"
#include "radio/spectrum.h"

bool cw_cell_reading_check(const Cw__Cell__Reading *reading, const struct cw_spectrum *spectrum,
                           struct cw_error *error);

/* All zeros has no parts yet. */
struct cw_readings {
    struct cw_bytes instruments, scan, users, clients, database; /* encoded; NULL if never given */
};

void cw_readings_free(struct cw_readings *readings);

/* Keeps the parts of a checked reading. True if any but `clients` is not as it was. */
bool cw_readings_take(struct cw_readings *readings, const Cw__Cell__Reading *reading);

/* The latest of every part but `clients`. One that was never given is empty. */
Cw__Cell__Reading cw_readings_decode(const struct cw_readings *readings, struct cw_arena *arena);

/* NULL if they were never given. */
const Cw__Cell__Reading__Clients *cw_readings_clients(const struct cw_readings *readings,
                                                      struct cw_arena *arena);

#endif
