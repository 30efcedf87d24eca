#include "node/config/reading.h"

#include <string.h>

#include "common/schema/schema.h"

enum {
    MAX_ITEMS = 16384,   /* in one list */
    MAX_BYTES = 4 << 20, /* once read, however many aliases it uses */
};

#define MAX_MAGNITUDE 1e30

static bool has_suffix(const char *name, const char *suffix)
{
    size_t length = strlen(name), tail = strlen(suffix);
    return length >= tail && strcmp(name + length - tail, suffix) == 0;
}

/* The row that reads a scalar field. Every text is an id, and only a coordinate is negative. */
static struct cw_field row_of(const ProtobufCFieldDescriptor *field)
{
    switch (field->type) {
    case PROTOBUF_C_TYPE_BOOL:
        return (struct cw_field){CW_ITEM(protobuf_c_boolean, boolean)};
    case PROTOBUF_C_TYPE_UINT32:
        return (struct cw_field){CW_ITEM(uint32_t, integer), .most = UINT32_MAX};
    case PROTOBUF_C_TYPE_SINT32:
        return (struct cw_field){CW_ITEM(int32_t, integer), .least = INT32_MIN, .most = INT32_MAX};
    case PROTOBUF_C_TYPE_UINT64:
        return (struct cw_field){CW_ITEM(uint64_t, seed)};
    case PROTOBUF_C_TYPE_FLOAT:
        return (struct cw_field){CW_ITEM(float, number), .most = MAX_MAGNITUDE};
    case PROTOBUF_C_TYPE_DOUBLE:
        if (has_suffix(field->name, "_m"))
            return (struct cw_field){CW_ITEM(double, number), .least = -CW_MAX_COORDINATE_M,
                                     .most = CW_MAX_COORDINATE_M};
        return (struct cw_field){CW_ITEM(double, number), .most = MAX_MAGNITUDE};
    case PROTOBUF_C_TYPE_STRING:
        return (struct cw_field){CW_ITEM(char *, id)};
    default:
        return (struct cw_field){.size = sizeof(ProtobufCMessage *)};
    }
}

static ProtobufCMessage *read_message(const ProtobufCMessageDescriptor *type,
                                      const struct cw_place *map, struct cw_arena *arena,
                                      struct cw_error *error);

// NOLINTNEXTLINE(misc-no-recursion): no Reading contains itself
static bool read_value(const ProtobufCFieldDescriptor *field, const struct cw_place *place,
                       void *target, struct cw_arena *arena, struct cw_error *error)
{
    if (field->type == PROTOBUF_C_TYPE_MESSAGE)
        return (*(ProtobufCMessage **)target =
                    read_message(field->descriptor, place, arena, error));
    struct cw_field row = row_of(field);
    union {
        char id[CW_ID_SIZE];
        bool flag;
        double number;
    } value;
    if (!row.type)
        return cw_place_fail(place, error, "cannot be fed in");
    if (!cw_field_read(&row, place, &value, error))
        return false;
    if (field->type == PROTOBUF_C_TYPE_STRING)
        *(char **)target = (char *)cw_place_text(place);
    else if (field->type == PROTOBUF_C_TYPE_BOOL)
        *(protobuf_c_boolean *)target = value.flag;
    else if (field->type == PROTOBUF_C_TYPE_FLOAT)
        *(float *)target = (float)value.number;
    else
        memcpy(target, &value, row.size);
    return true;
}

// NOLINTNEXTLINE(misc-no-recursion)
static bool read_field(const ProtobufCFieldDescriptor *field, const struct cw_place *place,
                       char *message, struct cw_arena *arena, struct cw_error *error)
{
    if (field->label != PROTOBUF_C_LABEL_REPEATED)
        return read_value(field, place, message + field->offset, arena, error);
    if (!cw_list_check(&(struct cw_field){.most = MAX_ITEMS}, place, error))
        return false;
    if (arena->heap_bytes > MAX_BYTES)
        return cw_place_fail(place, error, "makes the reading larger than %d MiB", MAX_BYTES >> 20);
    size_t count = place->value->count, size = row_of(field).size;
    char *items = cw_arena_take(arena, count, size);
    memcpy(message + field->offset, &items, sizeof items);
    memcpy(message + field->quantifier_offset, &count, sizeof count);
    for (size_t i = 0; i < count; i++) {
        struct cw_place item = cw_place_item(place, i);
        if (!read_value(field, &item, items + i * size, arena, error))
            return false;
    }
    return true;
}

/* A message's first field, if it is an id, says what the rest is about. */
static bool is_required(const ProtobufCMessageDescriptor *type, unsigned position)
{
    const ProtobufCFieldDescriptor *field = &type->fields[position];
    return field->label != PROTOBUF_C_LABEL_REPEATED &&
           (has_suffix(field->name, "_m") || strcmp(field->name, "at") == 0 ||
            (position == 0 && field->type == PROTOBUF_C_TYPE_STRING));
}

// NOLINTNEXTLINE(misc-no-recursion)
static ProtobufCMessage *read_message(const ProtobufCMessageDescriptor *type,
                                      const struct cw_place *map, struct cw_arena *arena,
                                      struct cw_error *error)
{
    CW_SCRATCH struct cw_field *keys = cw_alloc(type->n_fields + 1, sizeof *keys);
    for (unsigned i = 0; i < type->n_fields; i++)
        keys[i].key = type->fields[i].name;
    bool is_sound = cw_schema_check_keys(keys, map, error);
    ProtobufCMessage *message = cw_arena_take(arena, 1, type->sizeof_message);
    protobuf_c_message_init(type, message);
    for (unsigned i = 0; is_sound && i < type->n_fields; i++) {
        struct cw_place place = cw_place_key(map, type->fields[i].name);
        if (cw_place_is_given(&place) || is_required(type, i))
            is_sound = read_field(&type->fields[i], &place, (char *)message, arena, error);
    }
    return is_sound ? message : NULL;
}

ProtobufCMessage *cw_reading_read(uint32_t role, const struct cw_place *place,
                                  struct cw_arena *arena, struct cw_error *error)
{
    if (cw_roles[role]->reading_type)
        return read_message(cw_roles[role]->reading_type, place, arena, error);
    cw_error_set(error, CW_BAD_INPUT, "the %s role takes no readings; %s do", cw_role_names[role],
                 cw_roles_with_readings(" and ").text);
    return NULL;
}

static bool read_readings(const struct cw_field *field, const struct cw_place *map, void *target,
                          struct cw_error *error)
{
    (void)field;
    struct cw_field keys[CW_MAX_ROLES + 1] = {0};
    for (uint32_t role = 0, count = 0; role < cw_role_count; role++)
        if (cw_roles[role]->has_reading_in_parts)
            keys[count++].key = cw_role_names[role];
    if (!cw_schema_check_keys(keys, map, error))
        return false;
    for (uint32_t role = 0; role < cw_role_count; role++) {
        struct cw_place place = cw_place_key(map, cw_role_names[role]);
        if (!cw_place_is_given(&place))
            continue;
        CW_SCOPED_ARENA(arena);
        const ProtobufCMessage *reading = cw_reading_read(role, &place, &arena, error);
        if (!reading)
            return false;
        struct cw_bytes bytes = cw_wire_encode(&arena, reading);
        bytes.data = cw_clone(bytes.data, bytes.size, 1);
        ((struct cw_bytes *)target)[role] = bytes;
    }
    return true;
}

static void write_readings(const struct cw_field *field, const void *source,
                           struct cw_writer *writer)
{
    (void)field;
    const struct cw_bytes *readings = source;
    cw_writer_open(writer, '{');
    for (uint32_t role = 0; role < cw_role_count; role++) {
        if (readings[role].size == 0)
            continue;
        CW_SCOPED_ARENA(arena);
        cw_put_open(writer, cw_role_names[role], '{');
        cw_message_write(
            cw_need(cw_wire_decode(&arena, cw_roles[role]->reading_type, readings[role])), writer);
        cw_writer_close(writer, '}');
    }
    cw_writer_close(writer, '}');
}

static bool has_no_readings(const struct cw_field *field, const void *source)
{
    (void)field;
    for (uint32_t role = 0; role < cw_role_count; role++)
        if (((const struct cw_bytes *)source)[role].size > 0)
            return false;
    return true;
}

static void release_readings(const struct cw_field *field, void *target)
{
    (void)field;
    for (uint32_t role = 0; role < cw_role_count; role++)
        free((void *)((struct cw_bytes *)target)[role].data);
}

const struct cw_type cw_type_readings = {read_readings, write_readings, has_no_readings,
                                         release_readings};

bool cw_readings_check(const struct cw_place *map, const struct cw_bytes *readings,
                       const struct cw_recipient *recipient, struct cw_error *error)
{
    for (uint32_t role = 0; role < cw_role_count; role++) {
        if (readings[role].size == 0)
            continue;
        struct cw_place place = cw_place_key(map, cw_role_names[role]);
        CW_SCOPED_ARENA(arena);
        const ProtobufCMessage *reading =
            cw_wire_decode(&arena, cw_roles[role]->reading_type, readings[role]);
        struct cw_error cause;
        if (!cw_node_plays(recipient->node, role))
            return cw_place_fail(&place, error, "is for a role that node.roles does not list");
        if (!reading)
            return cw_place_fail(&place, error, "is too large");
        if (cw_roles[role]->check_reading &&
            !cw_roles[role]->check_reading(reading, recipient, &cause))
            return cw_place_fail(&place, error, "%s", cause.message);
    }
    return true;
}

static bool are_equal(const ProtobufCMessage *a, const ProtobufCMessage *b, struct cw_arena *arena)
{
    struct cw_bytes one = cw_wire_encode(arena, a), other = cw_wire_encode(arena, b);
    return one.size == other.size && memcmp(one.data, other.data, one.size) == 0;
}

ProtobufCMessage *cw_reading_changes(uint32_t role, struct cw_bytes old, struct cw_bytes new,
                                     struct cw_arena *arena)
{
    const ProtobufCMessageDescriptor *type = cw_roles[role]->reading_type;
    CW_SCOPED_ARENA(scratch);
    char *before = cw_need(cw_wire_decode(&scratch, type, old));
    char *after = cw_need(cw_wire_decode(arena, type, new));
    for (const ProtobufCFieldDescriptor *field = type->fields;
         field < type->fields + type->n_fields; field++) {
        const ProtobufCMessage *was = *(ProtobufCMessage **)(before + field->offset);
        ProtobufCMessage **part = (ProtobufCMessage **)(after + field->offset);
        if (was && !*part)
            *part = cw_wire_decode(arena, field->descriptor, (struct cw_bytes){0});
        else if (was && are_equal(was, *part, &scratch))
            *part = NULL;
    }
    return (ProtobufCMessage *)after;
}
