/* A role's Reading, from YAML or JSON. The keys are the fields of its .proto file. */
#ifndef CW_NODE_CONFIG_READING_H
#define CW_NODE_CONFIG_READING_H

#include "common/schema/place.h"
#include "node/core/role.h"

/* The message lives in the arena. NULL on failure. */
ProtobufCMessage *cw_reading_read(uint32_t role, const struct cw_place *place,
                                  struct cw_arena *arena, struct cw_error *error);

#endif
