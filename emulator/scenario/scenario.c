#include "emulator/scenario/loader.h"
#include "emulator/scenario/section.h"
#include "node/roles/cell/role.h"

enum {
    FORMAT = 1,
    MAX_FILE_BYTES = 256 << 20,
};

static const struct cw_field node_item = {CW_ITEM(struct cw_node, map), .fields = cw_keys_node};

static const struct cw_field surroundings_keys[] = {
    {CW_KEYS_SITE_LIST("users", CW_USERS, sites, CW_MAX_USERS)},
    {CW_KEYS_SITE_LIST("primary_stations", CW_PRIMARY_STATIONS, sites, CW_MAX_PRIMARIES)},
    {CW_KEYS_SITE_LIST("primary_users", CW_PRIMARY_USERS, sites, CW_MAX_PRIMARIES)},
    {0},
};

static const struct cw_field link_keys[] = {
    {CW_KEY(struct cw_scenario_link, a, node_name)},
    {CW_KEY(struct cw_scenario_link, b, node_name)},
    {CW_INCLUDE(cw_keys_impairment, offsetof(struct cw_scenario_link, own))},
    {0},
};

static const struct cw_scenario_link plain_link = {.own = {NAN, NAN, NAN, NAN, 0}};
static const struct cw_field link_item = {CW_ITEM(struct cw_scenario_link, map),
                                          .fields = link_keys, .initial = &plain_link};

static const struct cw_impairment default_network = {.delay_ms = 5};
static const struct cw_settings automatic_agent = {.scope_hops = CW_AUTO, .quiet_ms = CW_AUTO};
static const double no_duration_s = NAN;

static const struct cw_field scenario_keys[] = {
    {CW_FORMAT(FORMAT)},
    {CW_KEY(struct cw_scenario, seed, seed), .fallback = "1"},
    {CW_KEY(struct cw_scenario, spectrum, map), .fields = cw_keys_spectrum, .optional = true},
    {CW_KEY(struct cw_scenario, backhaul, map), .fields = cw_keys_backhaul,
     .initial = &cw_backhaul_defaults, .optional = true},
    {CW_KEY(struct cw_scenario, nodes, nodes), .item = &node_item, .most = CW_MAX_NODES,
     .optional = true},
    {CW_INCLUDE(surroundings_keys, offsetof(struct cw_scenario, surroundings))},
    {CW_KEY(struct cw_scenario, links, list), .item = &link_item, .most = CW_MAX_LINKS,
     .fallback = "[]"},
    {CW_KEY(struct cw_scenario, network, map), .fields = cw_keys_impairment,
     .initial = &default_network, .fallback = "{}"},
    {CW_KEY(struct cw_scenario, agent, map), .fields = cw_keys_agent, .initial = &automatic_agent,
     .fallback = "{}"},
    {CW_KEY(struct cw_scenario, duration_s, number), .above_least = true, .most = CW_MAX_TIME_S,
     .initial = &no_duration_s, .optional = true},
    {CW_KEY(struct cw_scenario, mobility, mobility), .optional = true},
    {CW_KEY(struct cw_scenario, give_up_after_s, number), .above_least = true,
     .most = CW_MAX_TIME_S, .fallback = "600"},
    {CW_KEY_AT("events", struct cw_scenario, incidents, incidents), .item = &cw_incident_item,
     .most = CW_MAX_INCIDENTS, .fallback = "[]"},
#define CW_SECTION(name)                                                                           \
    {.key = #name,                                                                                 \
     .type = &cw_type_section,                                                                     \
     .offset = offsetof(struct cw_scenario, name),                                                 \
     .item = &cw_section_##name,                                                                   \
     .optional = true},
#include "emulator/scenario/sections.inc"
    {0},
};

static bool check_given(const struct cw_place *root, const char *key, struct cw_error *error)
{
    struct cw_place place = cw_place_key(root, key);
    return cw_place_is_given(&place) ||
           cw_place_fail(&place, error, "is missing; the files in examples/ show what it holds");
}

/* Every scenario has nodes or the section of a problem. */
static bool check_needed(const struct cw_place *root, const char *key, struct cw_error *error)
{
    bool has_section = false;
    for (const struct cw_field *row = scenario_keys; row->type; row++)
        has_section |= row->type == &cw_type_section && row->item != &cw_section_container &&
                       cw_place_has(root, row->key);
    return (!key || check_given(root, key, error)) &&
           (has_section || check_given(root, "nodes", error));
}

static void free_loader(struct cw_loader *loader)
{
    cw_index_free(&loader->node_ids);
    for (size_t kind = 0; kind < CW_SITE_KINDS; kind++)
        cw_index_free(&loader->site_ids[kind]);
    free(loader->later_users.items);
    free(loader->event_of.items);
}

static bool take_document(struct cw_document *document, const char *needed,
                          struct cw_overrides overrides, struct cw_scenario *scenario,
                          struct cw_error *error)
{
    bool sound = true;
    for (size_t i = 0; sound && i < overrides.count; i++)
        sound = cw_document_override(document, overrides.items[i], error);
    struct cw_loader loader = {.scenario = scenario};
    struct cw_place root = cw_place_root(document, &loader);
    sound = sound && cw_schema_read(scenario_keys, &root, scenario, error) &&
            check_needed(&root, needed, error) && cw_links_settle(&root, error);
    free_loader(&loader);
    cw_document_free(document);
    if (sound)
        cw_paths_work_out(scenario);
    else
        cw_scenario_free(scenario);
    return sound;
}

bool cw_scenario_load(const char *path, struct cw_overrides overrides, struct cw_scenario *scenario,
                      struct cw_error *error)
{
    return cw_scenario_load_with(NULL, path, overrides, scenario, error);
}

bool cw_scenario_load_with(const char *key, const char *path, struct cw_overrides overrides,
                           struct cw_scenario *scenario, struct cw_error *error)
{
    struct cw_document document;
    *scenario = (struct cw_scenario){0};
    return cw_document_load(path, MAX_FILE_BYTES, &document, error) &&
           take_document(&document, key, overrides, scenario, error);
}

bool cw_scenario_parse(struct cw_bytes bytes, const char *name, struct cw_overrides overrides,
                       struct cw_scenario *scenario, struct cw_error *error)
{
    struct cw_document document;
    *scenario = (struct cw_scenario){0};
    return cw_document_parse(bytes, name, MAX_FILE_BYTES, &document, error) &&
           take_document(&document, NULL, overrides, scenario, error);
}

void cw_scenario_free(struct cw_scenario *scenario)
{
    cw_schema_release(scenario_keys, scenario);
    free(scenario->rivals.items);
    free(scenario->uncoordinated.items);
    free(scenario->partners.items);
    free(scenario->strangers.items);
    *scenario = (struct cw_scenario){0};
}

void cw_scenario_write(const struct cw_scenario *scenario, FILE *stream)
{
    cw_schema_write(scenario_keys, scenario,
                    &(struct cw_writer){.stream = stream, .context = scenario});
}

bool cw_scenario_has_role(const struct cw_scenario *scenario, uint32_t role)
{
    for (size_t i = 0; i < scenario->nodes.count; i++)
        if (cw_node_plays(&scenario->nodes.items[i], role))
            return true;
    return false;
}

struct cw_impairment cw_scenario_impairment(const struct cw_scenario *scenario,
                                            const struct cw_scenario_link *link)
{
    const struct cw_impairment *own = &link->own, *network = &scenario->network;
    return (struct cw_impairment){
        .loss = cw_given_or(own->loss, network->loss),
        .delay_ms = cw_given_or(own->delay_ms, network->delay_ms),
        .jitter_ms = cw_given_or(own->jitter_ms, network->jitter_ms),
        .duplicate = cw_given_or(own->duplicate, network->duplicate),
        .rate_bps = own->rate_bps > 0 ? own->rate_bps : network->rate_bps,
    };
}

struct cw_network cw_scenario_network(const struct cw_scenario *scenario)
{
    struct cw_network network = {.spectrum = scenario->spectrum,
                                 .surroundings = scenario->surroundings};
    for (size_t i = 0; i < scenario->nodes.count; i++) {
        const struct cw_node *node = &scenario->nodes.items[i];
        struct cw_site station = {.at = node->at};
        cw_id_copy(station.id, node->id);
        if (node->roles & 1U << CW_ROLE_CELL)
            CW_PUSH(network.stations, station);
    }
    return network;
}
