#include "node/daemon/control/request.h"

#include "node/config/reading.h"
#include "node/host/json_line.h"

static const char *const commands[CW_REQUEST_KINDS + 1] = {
    [CW_ASK_STATUS] = "status",     [CW_ASK_NEIGHBOURS] = "neighbours",
    [CW_ASK_TLI] = "tli",           [CW_ASK_PLAN] = "plan",
    [CW_ASK_COUNTERS] = "counters", [CW_ASK_SENSED] = "sensed",
    [CW_ASK_WATCH] = "watch",       [CW_ASK_RELOAD] = "reload",
    [CW_ASK_LEAVE] = "leave",       [CW_ASK_SENSE] = "sense",
    [CW_ASK_ADD] = "add",           [CW_ASK_FORGET] = "forget",
    [CW_ASK_POSITION] = "position", [CW_ASK_DEMAND] = "demand",
    [CW_ASK_READING] = "reading",
};

static bool read_reading(const struct cw_field *field, const struct cw_place *place, void *target,
                         struct cw_error *error)
{
    (void)field;
    struct cw_request *request = place->context;
    return (*(ProtobufCMessage **)target =
                cw_reading_read(request->role, place, &request->arena, error));
}

static const struct cw_type cw_type_reading = {.read = read_reading};

static const struct cw_field head_keys[] = {
    {CW_FORMAT(CW_LINE_FORMAT)},
    {CW_KEY(struct cw_request, command, enum), .names = commands},
    {0},
};

static const struct cw_field demand_keys[] = {
    {CW_KEY(struct cw_request, user_bps, number), .most = 1e10},
    {0},
};

static const struct cw_field reading_keys[] = {
    {CW_KEY(struct cw_request, role, enum), .names = cw_role_names},
    {.key = "reading", .type = &cw_type_reading, .offset = offsetof(struct cw_request, reading)},
    {0},
};

static const struct cw_field site_id = {CW_ITEM(struct cw_site, id)}; /* its first member */

#define ID_LIST(name, kind)                                                                        \
    CW_KEY_AT(name, struct cw_surroundings, sites[kind], list),                                    \
        .item = &site_id, .most = CW_MAX_PRIMARIES, .optional = true

static const struct cw_field id_keys[] = {
    {ID_LIST("users", CW_USERS)},
    {ID_LIST("primary_stations", CW_PRIMARY_STATIONS)},
    {ID_LIST("primary_users", CW_PRIMARY_USERS)},
    {0},
};

/* The keys that each command has besides the head. */
static const struct cw_field bodies[CW_REQUEST_KINDS] = {
    [CW_ASK_SENSE] = {CW_INCLUDE(cw_keys_surroundings, offsetof(struct cw_request, sites))},
    [CW_ASK_ADD] = {CW_INCLUDE(cw_keys_surroundings, offsetof(struct cw_request, sites))},
    [CW_ASK_FORGET] = {CW_INCLUDE(id_keys, offsetof(struct cw_request, sites))},
    [CW_ASK_POSITION] = {CW_INCLUDE(cw_keys_point, offsetof(struct cw_request, at))},
    [CW_ASK_DEMAND] = {CW_INCLUDE(demand_keys, 0)},
    [CW_ASK_READING] = {CW_INCLUDE(reading_keys, 0)},
};

bool cw_request_check_sites(const struct cw_place *root, struct cw_error *error)
{
    static const struct cw_field keys[] = {
        {CW_FORMAT(CW_LINE_FORMAT)}, {CW_INCLUDE(cw_keys_surroundings, 0)}, {0}};
    CW_SCOPED(cw_surroundings) sites = {0};
    return cw_schema_read(keys, root, &sites, error) &&
           cw_keys_check_sites(root, &sites, &(struct cw_spectrum){.channels = CW_MAX_CHANNELS},
                               error);
}

bool cw_request_parse(struct cw_bytes bytes, const struct cw_spectrum *spectrum,
                      struct cw_request *request, struct cw_error *error)
{
    *request = (struct cw_request){0};
    cw_arena_open(&request->arena);
    struct cw_document document;
    if (!cw_document_parse(bytes, "request", CW_MAX_REQUEST_BYTES, &document, error))
        return false;
    request->document = document;
    struct cw_place root = cw_place_root(&request->document, request);
    if (root.value->kind != CW_VALUE_MAP)
        return cw_place_expect(&root, error, "an object such as {\"command\": \"status\"}");
    for (const struct cw_field *row = head_keys; row->key; row++) {
        struct cw_place place = cw_place_key(&root, row->key);
        if (!cw_field_read(row, &place, request, error))
            return false;
    }
    const struct cw_field keys[] = {{CW_INCLUDE(head_keys, 0)}, bodies[request->command], {0}};
    for (size_t kind = 0; kind < CW_SITE_KINDS; kind++)
        request->has_sites[kind] = cw_place_has(&root, cw_keys_site_lists[kind]);
    return cw_schema_read(keys, &root, request, error) &&
           (request->command == CW_ASK_FORGET || spectrum->channels == 0 ||
            cw_keys_check_sites(&root, &request->sites, spectrum, error));
}

void cw_request_free(struct cw_request *request)
{
    cw_surroundings_free(&request->sites);
    cw_document_free(&request->document);
    cw_arena_close(&request->arena);
}
