/* A role's Reading, from YAML or JSON. The keys are the fields of its .proto file. */
#ifndef CW_NODE_CONFIG_READING_H
#define CW_NODE_CONFIG_READING_H

#include "common/schema/place.h"
#include "node/core/role.h"

/* The message lives in the arena. NULL on failure. */
ProtobufCMessage *cw_reading_read(uint32_t role, const struct cw_place *place,
                                  struct cw_arena *arena, struct cw_error *error);

/* The key `readings` of a configuration: a map from roles to readings. It fills an array by role of
 * encoded ones. */
extern const struct cw_type cw_type_readings;

/* Fails if the node has no use for one of those, or it makes no sense there. */
bool cw_readings_check(const struct cw_place *map, const struct cw_bytes *readings,
                       const struct cw_recipient *recipient, struct cw_error *error);

/* For a role whose readings come in parts: the parts that differ from `old` to `new`, with an empty
 * one for each that is gone. */
ProtobufCMessage *cw_reading_changes(uint32_t role, struct cw_bytes old, struct cw_bytes new,
                                     struct cw_arena *arena);

#endif
