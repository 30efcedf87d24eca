#include "node/core/action.h"

#include <assert.h>
#include <float.h>
#include <string.h>

#include "node/core/role.h"

void cw_actions_clear(struct cw_actions *actions)
{
    actions->list.count = actions->bytes.count = 0;
}

void cw_actions_free(struct cw_actions *actions)
{
    free(actions->list.items);
    free(actions->bytes.items);
}

static uint8_t *make_room(struct cw_actions *actions, uint32_t role, size_t size)
{
    size_t offset = actions->bytes.count;
    CW_PUSH(actions->list, (struct cw_action){role, offset, size});
    CW_RESERVE(actions->bytes, offset + size + 1);
    actions->bytes.count += size;
    return actions->bytes.items + offset;
}

void cw_actions_add(struct cw_actions *actions, uint32_t role, const ProtobufCMessage *action)
{
    protobuf_c_message_pack(action,
                            make_room(actions, role, protobuf_c_message_get_packed_size(action)));
}

void cw_actions_add_bytes(struct cw_actions *actions, uint32_t role, struct cw_bytes action)
{
    if (action.size > 0)
        memcpy(make_room(actions, role, action.size), action.data, action.size);
}

struct cw_bytes cw_actions_bytes(const struct cw_actions *actions, size_t position)
{
    struct cw_action action = actions->list.items[position];
    return (struct cw_bytes){actions->bytes.items + action.offset, action.size};
}

static const struct cw_action_kind *kind_of_field(const struct cw_role *role, const char *name)
{
    for (const struct cw_action_kind *kind = role->action_kinds; kind && kind->event; kind++)
        if (strcmp(kind->event, name) == 0 || (kind->variant && strcmp(kind->variant, name) == 0))
            return kind;
    return NULL;
}

/* Only one field is set, so the first tag names the action. */
const struct cw_action_kind *cw_actions_kind(const struct cw_actions *actions, size_t position)
{
    static const struct cw_action_kind passing;
    const struct cw_role *role = cw_roles[actions->list.items[position].role];
    struct cw_bytes bytes = cw_actions_bytes(actions, position);
    if (!role->action_kinds || bytes.size < 2)
        return &passing;
    unsigned tag =
        bytes.data[0] < 0x80 ? bytes.data[0] : (bytes.data[0] & 0x7fU) | bytes.data[1] << 7U;
    const ProtobufCFieldDescriptor *field =
        protobuf_c_message_descriptor_get_field(role->action_type, tag >> 3);
    const struct cw_action_kind *kind = field ? kind_of_field(role, field->name) : NULL;
    return kind ? kind : &passing;
}

const ProtobufCMessage *cw_actions_decode(const struct cw_actions *actions, size_t position,
                                          struct cw_arena *arena)
{
    return cw_action_decode(actions->list.items[position].role, cw_actions_bytes(actions, position),
                            arena);
}

const ProtobufCMessage *cw_action_decode(uint32_t role, struct cw_bytes action,
                                         struct cw_arena *arena)
{
    const ProtobufCMessageDescriptor *type = cw_roles[role]->action_type;
    return type ? cw_wire_decode(arena, type, action) : NULL;
}

/* Actions and readings use only these types, and none is recursive. Returns the size of the value.
 */
// NOLINTNEXTLINE(misc-no-recursion)
static size_t write_value(ProtobufCType type, const void *value, struct cw_writer *writer)
{
    switch (type) {
    case PROTOBUF_C_TYPE_BOOL:
        cw_writer_flag(writer, *(const protobuf_c_boolean *)value);
        return sizeof(protobuf_c_boolean);
    case PROTOBUF_C_TYPE_UINT32:
        cw_writer_unsigned(writer, *(const uint32_t *)value);
        return sizeof(uint32_t);
    case PROTOBUF_C_TYPE_SINT32:
        cw_writer_integer(writer, *(const int32_t *)value);
        return sizeof(int32_t);
    case PROTOBUF_C_TYPE_UINT64:
        cw_writer_unsigned(writer, *(const uint64_t *)value);
        return sizeof(uint64_t);
    case PROTOBUF_C_TYPE_FLOAT:
        cw_writer_rounded(writer, isfinite(*(const float *)value) ? *(const float *)value : 0.0,
                          FLT_DIG);
        return sizeof(float);
    case PROTOBUF_C_TYPE_DOUBLE:
        cw_writer_number(writer, *(const double *)value);
        return sizeof(double);
    case PROTOBUF_C_TYPE_STRING:
        cw_writer_text(writer, *(const char *const *)value);
        return sizeof(char *);
    default:
        assert(type == PROTOBUF_C_TYPE_MESSAGE);
        cw_writer_open(writer, '{');
        cw_message_write(*(const ProtobufCMessage *const *)value, writer);
        cw_writer_close(writer, '}');
        return sizeof(ProtobufCMessage *);
    }
}

// NOLINTNEXTLINE(misc-no-recursion)
void cw_message_write(const ProtobufCMessage *message, struct cw_writer *writer)
{
    const char *base = (const char *)message;
    for (unsigned i = 0; i < message->descriptor->n_fields; i++) {
        const ProtobufCFieldDescriptor *field = &message->descriptor->fields[i];
        if (field->type == PROTOBUF_C_TYPE_MESSAGE && field->label != PROTOBUF_C_LABEL_REPEATED &&
            !*(const ProtobufCMessage *const *)(base + field->offset))
            continue;
        cw_writer_key(writer, field->name);
        if (field->label != PROTOBUF_C_LABEL_REPEATED) {
            write_value(field->type, base + field->offset, writer);
            continue;
        }
        const char *item = *(const char *const *)(base + field->offset);
        cw_writer_open(writer, '[');
        for (size_t k = 0; k < *(const size_t *)(base + field->quantifier_offset); k++)
            item += write_value(field->type, item, writer);
        cw_writer_close(writer, ']');
    }
}

const char *cw_actions_write(const struct cw_actions *actions, size_t position,
                             struct cw_writer *writer)
{
    return cw_action_write(actions->list.items[position].role, cw_actions_bytes(actions, position),
                           writer);
}

const char *cw_action_write(uint32_t role, struct cw_bytes bytes, struct cw_writer *writer)
{
    struct cw_arena arena;
    cw_arena_open(&arena);
    const ProtobufCMessage *action = cw_action_decode(role, bytes, &arena), *body = NULL;
    const char *name = "unknown";
    for (unsigned i = 0; action && !body && i < action->descriptor->n_fields; i++) {
        const ProtobufCFieldDescriptor *field = &action->descriptor->fields[i];
        body = *(const ProtobufCMessage *const *)((const char *)action + field->offset);
        name = body ? field->name : name;
    }
    const struct cw_action_kind *kind = kind_of_field(cw_roles[role], name);
    name = kind ? kind->event : name;
    cw_put_text(writer, "event", name);
    if (body)
        cw_message_write(body, writer);
    cw_arena_close(&arena);
    return name;
}
