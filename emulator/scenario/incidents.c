/* A scenario's `events`: each is a time and one action. */
#include <assert.h>
#include <string.h>

#include "emulator/scenario/loader.h"

#define ON(name, member, kind) CW_KEY_AT(name, struct cw_incident, member, kind)
#define ON_SITE(name, table) ON(name, site, map), .fields = (table)
#define ON_LINK(name, form)                                                                        \
    .key = (name), .type = &cw_type_tuple, .offset = offsetof(struct cw_incident, node),           \
    .size = 2 * sizeof(uint32_t), .item = &cw_node_name_item, .wanted = "two nodes, as " form

static_assert(offsetof(struct cw_incident, other) ==
                  offsetof(struct cw_incident, node) + sizeof(uint32_t),
              "the ends of a link are read as a pair");

static bool read_true(const struct cw_field *field, const struct cw_place *place, void *target,
                      struct cw_error *error)
{
    (void)target;
    bool value = false;
    return (cw_type_boolean.read(field, place, &value, error) && value) ||
           cw_place_expect(place, error, "true");
}

static void write_true(const struct cw_field *field, const void *source, struct cw_writer *writer)
{
    (void)field, (void)source;
    cw_writer_literal(writer, "true");
}

static const struct cw_type cw_type_true = {.read = read_true, .write = write_true};

static const struct cw_field group = {CW_ITEM(cw_positions, list), .item = &cw_node_name_item,
                                      .least = 1, .most = CW_MAX_NODES,
                                      .wanted = "a group of nodes, as in [[a, b], [c, d]]"};

static const struct cw_field time_key = {CW_KEY(struct cw_incident, at_s, number),
                                         .most = CW_MAX_TIME_S};

static const struct action {
    enum cw_incident_kind kind;
    enum cw_site_kind site_kind;
    struct cw_field field;
} actions[] = {
    {CW_INCIDENT_KILL, 0, {ON("kill", node, node_name)}},
    {CW_INCIDENT_RESTART, 0, {ON("restart", node, node_name)}},
    {CW_INCIDENT_LEAVE, 0, {ON("leave", node, node_name)}},
    {CW_INCIDENT_PAUSE, 0, {ON("pause", node, node_name)}},
    {CW_INCIDENT_RESUME, 0, {ON("resume", node, node_name)}},
    {CW_INCIDENT_PARTITION,
     0,
     {ON("partition", groups, list), .item = &group, .least = 1, .most = CW_MAX_NODES,
      .wanted = "groups of nodes, as [[a, b], [c, d]]"}},
    {CW_INCIDENT_CUT, 0, {ON_LINK("cut", "[a, b]")}},
    {CW_INCIDENT_ONE_WAY, 0, {ON_LINK("one_way", "[from, to]")}},
    {CW_INCIDENT_HEAL, 0, {.key = "heal", .type = &cw_type_true}},
    {CW_INCIDENT_ADD, CW_USERS, {ON_SITE("add_user", cw_keys_new_user)}},
    {CW_INCIDENT_ADD, CW_PRIMARY_USERS, {ON_SITE("add_primary_user", cw_keys_new_primary_user)}},
    {CW_INCIDENT_ADD,
     CW_PRIMARY_STATIONS,
     {ON_SITE("add_primary_station", cw_keys_new_primary_station)}},
    {CW_INCIDENT_MOVE, CW_USERS, {ON_SITE("move_user", cw_keys_moved_user), .partial = true}},
    {CW_INCIDENT_MOVE,
     CW_PRIMARY_USERS,
     {ON_SITE("move_primary_user", cw_keys_moved_primary_user), .partial = true}},
    {CW_INCIDENT_MOVE,
     CW_PRIMARY_STATIONS,
     {ON_SITE("move_primary_station", cw_keys_primary_station), .partial = true}},
    {CW_INCIDENT_REMOVE, CW_USERS, {ON("remove_user", site.id, id)}},
    {CW_INCIDENT_REMOVE, CW_PRIMARY_USERS, {ON("remove_primary_user", site.id, id)}},
    {CW_INCIDENT_REMOVE, CW_PRIMARY_STATIONS, {ON("remove_primary_station", site.id, id)}},
};

static bool is_about_a_site(enum cw_incident_kind kind)
{
    return kind == CW_INCIDENT_ADD || kind == CW_INCIDENT_MOVE || kind == CW_INCIDENT_REMOVE;
}

static const struct cw_field *action_field(const struct cw_incident *incident)
{
    const struct action *action = actions;
    while (action->kind != incident->kind ||
           (is_about_a_site(action->kind) && action->site_kind != incident->site_kind))
        action++;
    return &action->field;
}

const char *cw_incident_name(const struct cw_incident *incident)
{
    return action_field(incident)->key;
}

/* Reads an event's time and which action it is, but not yet the action's value. */
static bool read_heading(const struct cw_place *entry, struct cw_incident *incident,
                         struct cw_error *error)
{
    struct cw_field keys[CW_COUNT(actions) + 2] = {time_key};
    for (size_t i = 0; i < CW_COUNT(actions); i++)
        keys[i + 1] = actions[i].field;
    struct cw_place time = cw_place_key(entry, time_key.key);
    if (!cw_schema_check_keys(keys, entry, error) ||
        !cw_field_read(&time_key, &time, incident, error))
        return false;
    double duration_s = ((const struct cw_loader *)entry->context)->scenario->duration_s;
    if (incident->at_s > duration_s)
        return cw_place_fail(&time, error, "%g is after the end of the run; duration_s is %g",
                             incident->at_s, duration_s);
    const char *found = NULL;
    for (const struct action *action = actions; action < actions + CW_COUNT(actions); action++) {
        if (!cw_value_find_key(entry->value, action->field.key))
            continue;
        if (found)
            return cw_place_fail(entry, error, "has both %s and %s; make them two events", found,
                                 action->field.key);
        found = action->field.key;
        incident->kind = action->kind;
        incident->site_kind = action->site_kind;
    }
    return found ||
           cw_place_fail(entry, error, "needs an action, such as `kill: ID` or `heal: true`");
}

static bool check_partition(const struct cw_place *place, const struct cw_incident *incident,
                            struct cw_error *error)
{
    const struct cw_scenario *scenario = ((const struct cw_loader *)place->context)->scenario;
    struct cw_index seen = {0};
    bool sound = true;
    for (size_t i = 0; sound && i < incident->groups.count; i++) {
        const cw_positions *nodes = &incident->groups.items[i];
        for (size_t k = 0; sound && k < nodes->count; k++) {
            if (cw_index_get(&seen, nodes->items[k]) != CW_NONE)
                sound = cw_place_fail(place, error, "names '%s' twice; a node is in one group",
                                      scenario->nodes.items[nodes->items[k]].id);
            cw_index_put(&seen, nodes->items[k], 0);
        }
    }
    cw_index_free(&seen);
    return sound;
}

/* The sites of one kind as time passes. The loader's `site_ids` hold those that are there now. */
struct known_sites {
    cw_sites *sites; /* with every site that was ever there */
    struct cw_index *ids;
};

static uint32_t find_site(struct known_sites known, const char *id)
{
    return cw_index_get(known.ids, cw_id_key(id));
}

static bool reject_absent(struct known_sites known, const struct cw_place *place,
                          const struct cw_incident *incident, struct cw_error *error)
{
    struct cw_nearest nearest = {.wanted = incident->site.id};
    for (size_t i = 0; i < known.sites->count; i++)
        if (find_site(known, known.sites->items[i].id) == i)
            cw_nearest_offer(&nearest, known.sites->items[i].id);
    return cw_place_fail(place, error, "there is no '%s' among the %s at %g s%s", incident->site.id,
                         cw_keys_site_lists[incident->site_kind], incident->at_s,
                         cw_nearest_question(&nearest).text);
}

static bool add_site(struct known_sites known, const struct cw_place *place,
                     struct cw_incident *incident, struct cw_error *error)
{
    struct cw_place id = cw_place_key(place, "id");
    if (!cw_field_read(action_field(incident), place, incident, error) ||
        !cw_loader_check_position(place, incident->site.at, error))
        return false;
    if (find_site(known, incident->site.id) != CW_NONE)
        return cw_place_fail(
            &id, error, "duplicate id: '%s' is among the %s at %g s; move it, or pick a new id",
            incident->site.id, cw_keys_site_lists[incident->site_kind], incident->at_s);
    cw_index_put(known.ids, cw_id_key(incident->site.id), (uint32_t)known.sites->count);
    CW_PUSH(*known.sites, incident->site);
    return true;
}

/* A removal takes a bare id or, like a move, a map with one. */
static bool change_site(struct known_sites known, const struct cw_place *place,
                        struct cw_incident *incident, struct cw_error *error)
{
    static const struct cw_field id_only[] = {{CW_KEY(struct cw_site, id, id)}, {0}};
    const struct cw_field *field = action_field(incident);
    bool is_move = incident->kind == CW_INCIDENT_MOVE;
    bool is_map = is_move || place->value->kind == CW_VALUE_MAP;
    struct cw_place id = is_map ? cw_place_key(place, "id") : *place;
    if ((is_map && !cw_schema_check_keys(is_move ? field->fields : id_only, place, error)) ||
        !cw_field_read(id_only, &id, &incident->site, error))
        return false;
    uint32_t position = find_site(known, incident->site.id);
    if (position == CW_NONE)
        return reject_absent(known, &id, incident, error);
    incident->site = known.sites->items[position];
    if (!is_move)
        cw_index_remove(known.ids, cw_id_key(incident->site.id));
    else if (!cw_field_read(field, place, incident, error))
        return false;
    known.sites->items[position] = incident->site;
    return true;
}

static bool read_action(const struct cw_place *entry, struct cw_surroundings *ever,
                        struct cw_incident *incident, struct cw_error *error)
{
    struct cw_loader *loader = entry->context;
    struct cw_place place = cw_place_key(entry, cw_incident_name(incident));
    if (!is_about_a_site(incident->kind))
        return cw_field_read(action_field(incident), &place, incident, error) &&
               check_partition(&place, incident, error);
    struct known_sites known = {&ever->sites[incident->site_kind],
                                &loader->site_ids[incident->site_kind]};
    if (!(incident->kind == CW_INCIDENT_ADD ? add_site : change_site)(known, &place, incident,
                                                                      error))
        return false;
    return cw_keys_check_channel(&place, incident->site.channel, &loader->scenario->spectrum,
                                 error);
}

struct heading {
    struct cw_incident incident;
    uint32_t position;
};

static int compare_headings(const void *left, const void *right)
{
    const struct heading *a = left, *b = right;
    if (a->incident.at_s != b->incident.at_s)
        return a->incident.at_s < b->incident.at_s ? -1 : 1;
    return (a->position > b->position) - (a->position < b->position);
}

static bool replay(const struct cw_place *list, struct heading *headings, struct cw_error *error)
{
    struct cw_loader *loader = list->context;
    struct cw_scenario *scenario = loader->scenario;
    struct cw_surroundings ever = cw_surroundings_clone(&scenario->surroundings);
    bool sound = true;
    cw_sort(headings, list->value->count, sizeof *headings, compare_headings);
    for (size_t i = 0; sound && i < list->value->count; i++) {
        struct cw_place entry = cw_place_item(list, headings[i].position);
        sound = read_action(&entry, &ever, &headings[i].incident, error);
        CW_PUSH(scenario->incidents, headings[i].incident);
        CW_PUSH(loader->event_of, headings[i].position);
    }
    cw_surroundings_free(&ever);
    return sound;
}

static bool read_incidents(const struct cw_field *field, const struct cw_place *list, void *target,
                           struct cw_error *error)
{
    (void)target;
    if (!cw_list_check(field, list, error))
        return false;
    struct heading *headings = cw_alloc(list->value->count, sizeof *headings);
    bool sound = true;
    for (uint32_t i = 0; sound && i < list->value->count; i++) {
        struct cw_place entry = cw_place_item(list, i);
        headings[i].position = i;
        sound = read_heading(&entry, &headings[i].incident, error);
    }
    sound = sound && (list->value->count == 0 || replay(list, headings, error));
    free(headings);
    return sound;
}

static void write_incident(const struct cw_field *field, const void *source,
                           struct cw_writer *writer)
{
    (void)field;
    const struct cw_field keys[] = {time_key, *action_field(source), {0}};
    cw_schema_write(keys, source, writer);
}

static void release_incident(const struct cw_field *field, void *target)
{
    (void)field;
    const struct cw_field keys[] = {*action_field(target), {0}};
    cw_schema_release(keys, target);
}

static const struct cw_type cw_type_incident = {.write = write_incident,
                                                .release = release_incident};

const struct cw_field cw_incident_item = {CW_ITEM(struct cw_incident, incident)};
const struct cw_type cw_type_incidents = {read_incidents, cw_list_write, NULL, cw_list_release};
