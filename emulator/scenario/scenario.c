#include <string.h>

#include "emulator/scenario/loader.h"
#include "emulator/scenario/section.h"

#define SITE_LIST(name, kind, limit)                                                               \
    CW_KEY_AT(name, struct cw_scenario, surroundings.sites[kind], sites),                          \
        .item = &cw_site_items[kind], .most = (limit), .fallback = "[]"

static const struct cw_field sensing_keys[] = {
    {CW_KEY(struct cw_sensing_settings, error_db, number), .most = 30, .optional = true},
    {CW_KEY(struct cw_sensing_settings, reporting, number), .most = 1, .optional = true},
    {0},
};

static const struct cw_sensing_settings exact_sensing = {.reporting = 1};

static bool has_sensing(const void *owner)
{
    const struct cw_scenario *scenario = owner;
    return scenario->sensing.error_db > 0 || scenario->sensing.reporting < 1;
}

static bool has_estimates(const void *owner)
{
    return ((const struct cw_scenario *)owner)->positions_estimated;
}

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

static const struct cw_field common_keys[] = {
    {CW_FORMATS(struct cw_scenario, CW_LATEST_FORMAT)},
    {CW_KEY(struct cw_scenario, seed, seed), .fallback = "1"},
    {CW_KEY(struct cw_scenario, spectrum, map), .fields = cw_keys_spectrum,
     .check = cw_keys_finish_spectrum, .optional = true},
    {CW_KEY(struct cw_scenario, backhaul, map), .fields = cw_keys_backhaul,
     .initial = &cw_backhaul_defaults, .optional = true},
    {CW_KEY(struct cw_scenario, propagation, map), .fields = cw_keys_propagation,
     .check = cw_model_finish, .optional = true},
    {CW_KEY(struct cw_scenario, sensing, map), .fields = sensing_keys, .initial = &exact_sensing,
     .applies = has_sensing, .fallback = "{}"},
    {CW_KEY(struct cw_scenario, positions_estimated, boolean), .optional = true,
     .applies = has_estimates},
    {CW_KEY(struct cw_scenario, nodes, nodes), .item = &cw_node_item, .most = CW_MAX_NODES,
     .optional = true},
    {SITE_LIST("users", CW_USERS, CW_MAX_USERS)},
    {SITE_LIST("primary_stations", CW_PRIMARY_STATIONS, CW_MAX_PRIMARIES)},
    {SITE_LIST("primary_users", CW_PRIMARY_USERS, CW_MAX_PRIMARIES)},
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
    {.key = "gains",
     .type = &cw_type_gains,
     .offset = offsetof(struct cw_scenario, radio_map),
     .item = &cw_gain_item,
     .most = CW_MAX_GAINS,
     .fallback = "[]",
     .optional = true},
};

/* The common keys, then the sections, and then a row of zeros. */
struct keys {
    struct cw_field rows[CW_COUNT(common_keys) + CW_MAX_SCENARIO_SECTIONS + 1];
};

static struct keys keys_of(const struct cw_scenario *scenario)
{
    struct keys keys = {0};
    memcpy(keys.rows, common_keys, sizeof common_keys);
    for (size_t i = 0; i < scenario->parts.section_count; i++)
        keys.rows[CW_COUNT(common_keys) + i] =
            (struct cw_field){.key = scenario->parts.sections[i].field->key,
                              .type = &cw_type_section,
                              .offset = offsetof(struct cw_scenario, sections) + i * sizeof(void *),
                              .item = scenario->parts.sections[i].field,
                              .optional = true};
    return keys;
}

static bool check_given(const struct cw_place *root, const char *key, struct cw_error *error)
{
    struct cw_place place = cw_place_key(root, key);
    return cw_place_is_given(&place) ||
           cw_place_fail(&place, error, "is missing; the files in examples/ show what it holds");
}

/* Every scenario has nodes or the section of a problem. */
static bool check_needed(const struct cw_place *root, const char *key, struct cw_error *error)
{
    const struct cw_scenario *scenario = ((const struct cw_loader *)root->context)->scenario;
    bool has_section = false;
    for (size_t i = 0; i < scenario->parts.section_count; i++)
        has_section |= scenario->sections[i] && !scenario->parts.sections[i].needs_nodes;
    return (!key || check_given(root, key, error)) &&
           (has_section || check_given(root, "nodes", error));
}

static void free_loader(struct cw_loader *loader)
{
    cw_index_free(&loader->node_ids);
    for (size_t kind = 0; kind < CW_SITE_KINDS; kind++)
        cw_index_free(&loader->site_ids[kind]);
    free(loader->event_of.items);
}

bool cw_scenario_read(const struct cw_scenario_parts *parts, struct cw_document *document,
                      const char *needed, struct cw_overrides overrides,
                      struct cw_scenario *scenario, struct cw_error *error)
{
    *scenario = (struct cw_scenario){.parts = *parts};
    bool sound = true;
    for (size_t i = 0; sound && i < overrides.count; i++)
        sound = cw_document_override(document, overrides.items[i], error);
    struct cw_loader loader = {.scenario = scenario};
    struct cw_place root = cw_place_root(document, &loader);
    sound = sound && cw_schema_read(keys_of(scenario).rows, &root, scenario, error) &&
            check_needed(&root, needed, error) && cw_links_settle(&root, error);
    free_loader(&loader);
    cw_document_free(document);
    if (sound)
        cw_paths_work_out(scenario);
    else
        cw_scenario_free(scenario);
    return sound;
}

void cw_scenario_free(struct cw_scenario *scenario)
{
    cw_schema_release(keys_of(scenario).rows, scenario);
    for (size_t role = 0; role < CW_MAX_ROLES; role++) {
        free(scenario->partners[role].items);
        free(scenario->uncoordinated[role].items);
    }
    *scenario = (struct cw_scenario){0};
}

void cw_scenario_write(const struct cw_scenario *scenario, FILE *stream)
{
    cw_schema_write(keys_of(scenario).rows, scenario,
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
