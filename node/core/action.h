/* What roles want done or made known, such as "use these next hops". Each
 * role has a message Action, in which one field is set: its name is the action's. */
#ifndef CW_NODE_CORE_ACTION_H
#define CW_NODE_CORE_ACTION_H

#include "common/json_writer.h"
#include "node/core/settings.h"
#include "protocol/wire.h"

struct cw_action_kind {
    const char *event; /* the name of its field in the role's Action */
    const char *topic; /* under which the plan shows the latest; NULL for a passing event */
    bool is_setting;   /* it replaces its role's last one; anything else is only a report */
    bool is_lasting;   /* it still holds after a time off air */
    bool is_promised;  /* its role tells others at once, so the core withholds that until the radio
                          has followed */
    bool is_awaited;   /* its role keeps its record back by itself, and shows it by `write_plan` */
    const char *variant; /* another field of the Action that goes by the same name, or NULL */
};

struct cw_action {
    uint32_t role;
    size_t offset, size;
};

/* Encoded, in order. All zeros is an empty list. */
struct cw_actions {
    CW_LIST(struct cw_action) list;
    CW_LIST(uint8_t) bytes;
};

void cw_actions_clear(struct cw_actions *actions);
void cw_actions_free(struct cw_actions *actions);
void cw_actions_add(struct cw_actions *actions, uint32_t role, const ProtobufCMessage *action);
void cw_actions_add_bytes(struct cw_actions *actions, uint32_t role, struct cw_bytes action);
struct cw_bytes cw_actions_bytes(const struct cw_actions *actions, size_t position);

const struct cw_action_kind *cw_actions_kind(const struct cw_actions *actions, size_t position);

/* The role's Action, or NULL if the bytes are none. */
const ProtobufCMessage *cw_actions_decode(const struct cw_actions *actions, size_t position,
                                          struct cw_arena *arena);
const ProtobufCMessage *cw_action_decode(uint32_t role, struct cw_bytes action,
                                         struct cw_arena *arena);

/* Writes the members of a JSON object: "event" with the action's name, and then its fields.
 * Returns that name. */
const char *cw_actions_write(const struct cw_actions *actions, size_t position,
                             struct cw_writer *writer);
const char *cw_action_write(uint32_t role, struct cw_bytes bytes, struct cw_writer *writer);

/* Writes a message's fields as members of a JSON object. */
void cw_message_write(const ProtobufCMessage *message, struct cw_writer *writer);

#endif
