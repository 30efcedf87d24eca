/* A role's Reading, from YAML or JSON. The keys are the fields of its .proto file. */
#ifndef CW_NODE_DAEMON_CONTROL_READING_H
#define CW_NODE_DAEMON_CONTROL_READING_H

#include "common/schema/place.h"
#include "node/config/config.h"
#include "protocol/wire.h"

/* The message lives in the arena. NULL on failure. */
ProtobufCMessage *cw_reading_read(enum cw_role_id role, const struct cw_place *place,
                                  struct cw_arena *arena, struct cw_error *error);

/* Fails on what the node's role would ignore without a word. */
bool cw_reading_check(const ProtobufCMessage *reading, const struct cw_config *config,
                      struct cw_error *error);

#endif
