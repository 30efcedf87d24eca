/* The lists of nodes, users and primaries. */
#include "emulator/scenario/generator.h"
#include "emulator/scenario/rules.h"

/* One list while it is read. */
struct population {
    const struct cw_field *field;
    struct cw_loader *loader;
    enum cw_site_kind kind; /* or CW_GENERATE_NODES */
    struct cw_index *ids;   /* one for each member so far */
    size_t generators, next_number;
};

static void cover(struct cw_area *area, struct cw_point low, struct cw_point high)
{
    if (!area->exists)
        *area = (struct cw_area){cw_box_empty(), true};
    cw_box_cover(&area->box, low);
    cw_box_cover(&area->box, high);
}

static bool check_room(const struct population *population, const struct cw_place *entry,
                       size_t added, struct cw_error *error)
{
    return (double)population->ids->count + (double)added <= population->field->most ||
           cw_place_fail(entry, error, "makes more than the limit of %.0f %s",
                         population->field->most, population->field->key);
}

static bool add_node(struct population *population, const struct cw_place *entry,
                     struct cw_error *error)
{
    struct cw_scenario *scenario = population->loader->scenario;
    struct cw_node node = {0};
    if (!cw_field_read(population->field->item, entry, &node, error) ||
        !cw_loader_check_position(entry, node.at, error) ||
        !cw_place_claim_id(entry, node.id, scenario->nodes.count, population->ids, error))
        return false;
    CW_PUSH(scenario->nodes, node);
    if (isnan(node.at.x_m))
        return true;
    double reach_m = cw_scenario_reach_m(scenario);
    cover(&population->loader->area,
          (struct cw_point){node.at.x_m - reach_m, node.at.y_m - reach_m},
          (struct cw_point){node.at.x_m + reach_m, node.at.y_m + reach_m});
    return true;
}

static bool add_site(struct population *population, const struct cw_place *entry,
                     struct cw_error *error)
{
    struct cw_scenario *scenario = population->loader->scenario;
    cw_sites *sites = &scenario->surroundings.sites[population->kind];
    struct cw_site site = {0};
    if (!cw_field_read(population->field->item, entry, &site, error) ||
        !cw_loader_check_position(entry, site.at, error) ||
        !cw_keys_check_channel(entry, site.channel, &scenario->spectrum, error) ||
        !cw_place_claim_id(entry, site.id, sites->count, population->ids, error))
        return false;
    CW_PUSH(*sites, site);
    return true;
}

/* Gives the next numbered id that is free. */
static void name_site(struct population *population, const char *prefix, struct cw_site *site)
{
    char id[2 * CW_ID_SIZE];
    do
        snprintf(id, sizeof id, "%s%zu", prefix, population->next_number++);
    while (cw_index_get(population->ids, cw_id_key(id)) != CW_NONE);
    cw_id_copy(site->id, id);
    cw_index_put(population->ids, cw_id_key(id), (uint32_t)population->ids->count);
}

static bool add_generated(struct population *population, const struct cw_place *entry,
                          struct cw_error *error)
{
    struct cw_scenario *scenario = population->loader->scenario;
    struct cw_generator generator;
    if (!cw_generator_read(entry, population->kind, population->generators++, &generator, error) ||
        !check_room(population, entry, generator.count, error))
        return false;
    for (uint32_t i = 0; i < generator.count; i++) {
        struct cw_site site = cw_generator_draw(&generator, i);
        if (!cw_point_is_valid(site.at))
            return cw_place_fail(entry, error,
                                 "reaches beyond %g m from the origin; shrink its area",
                                 CW_MAX_COORDINATE_M);
        name_site(population, generator.prefix, &site);
        if (population->kind != CW_GENERATE_NODES) {
            CW_PUSH(scenario->surroundings.sites[population->kind], site);
            continue;
        }
        struct cw_node node = {.at = site.at,
                               .roles = generator.roles,
                               .max_power_w = site.power_w,
                               .mount = site.mount};
        cw_id_copy(node.id, site.id);
        CW_PUSH(scenario->nodes, node);
    }
    if (population->kind == CW_GENERATE_NODES)
        cover(&population->loader->area, generator.corner,
              (struct cw_point){generator.corner.x_m + generator.width_m,
                                generator.corner.y_m + generator.height_m});
    return true;
}

static bool add_entry(struct population *population, const struct cw_place *entry,
                      struct cw_error *error)
{
    if (cw_generator_is_at(entry))
        return add_generated(population, entry, error);
    if (!check_room(population, entry, 1, error))
        return false;
    return population->kind == CW_GENERATE_NODES ? add_node(population, entry, error)
                                                 : add_site(population, entry, error);
}

static bool populate(struct population *population, const struct cw_place *place,
                     struct cw_error *error)
{
    if (cw_generator_is_at(place))
        return add_generated(population, place, error);
    if (place->value->kind != CW_VALUE_LIST)
        return cw_place_expect(place, error,
                               "a list such as [{id: a, x_m: 0, y_m: 0}], or a generator such as "
                               "{generate: uniform, count: 20, width_m: 1000}");
    for (size_t i = 0; i < place->value->count; i++) {
        struct cw_place entry = cw_place_item(place, i);
        if (!add_entry(population, &entry, error))
            return false;
    }
    return true;
}

/* Each flag is set if the rules of any node's role have it. */
static struct cw_role_rules played_rules(const struct cw_scenario *scenario)
{
    struct cw_role_rules any = {0};
    for (uint32_t role = 0; role < CW_MAX_ROLES; role++) {
        const struct cw_role_rules *rules = scenario->parts.rules[role];
        if (rules && cw_scenario_has_role(scenario, role)) {
            any.uses_spectrum |= rules->uses_spectrum;
            any.serves_users |= rules->serves_users;
        }
    }
    return any;
}

static bool read_nodes(const struct cw_field *field, const struct cw_place *place, void *target,
                       struct cw_error *error)
{
    (void)target;
    struct cw_loader *loader = place->context;
    struct population nodes = {field, loader, CW_GENERATE_NODES, .ids = &loader->node_ids};
    if (!populate(&nodes, place, error))
        return false;
    if (nodes.ids->count == 0)
        return cw_place_fail(place, error, "needs at least one node");
    return !played_rules(loader->scenario).uses_spectrum ||
           cw_keys_check_spectrum(place->parent, error);
}

static bool has_no_nodes(const struct cw_field *field, const void *source)
{
    return cw_type_list.is_unset(field, source);
}

const struct cw_type cw_type_nodes = {read_nodes, cw_list_write, has_no_nodes, cw_list_release};

static bool read_sites(const struct cw_field *field, const struct cw_place *place, void *target,
                       struct cw_error *error)
{
    struct cw_loader *loader = place->context;
    enum cw_site_kind kind =
        (enum cw_site_kind)((cw_sites *)target - loader->scenario->surroundings.sites);
    struct population sites = {field, loader, kind, .ids = &loader->site_ids[kind]};
    bool are_served = kind == CW_USERS && played_rules(loader->scenario).serves_users;
    return (place->value->count == 0 || are_served ||
            cw_keys_check_spectrum(place->parent, error)) &&
           populate(&sites, place, error);
}

const struct cw_type cw_type_sites = {read_sites, cw_list_write, NULL, cw_list_release};

static bool read_node_name(const struct cw_field *field, const struct cw_place *place, void *target,
                           struct cw_error *error)
{
    (void)field;
    const struct cw_loader *loader = place->context;
    const char *id = cw_place_text(place);
    if (!id)
        return cw_place_expect(place, error, "a node's id");
    *(uint32_t *)target = cw_index_get(&loader->node_ids, cw_id_key(id));
    if (*(uint32_t *)target != CW_NONE)
        return true;
    struct cw_nearest nearest = {.wanted = id};
    for (size_t i = 0; i < loader->scenario->nodes.count; i++)
        cw_nearest_offer(&nearest, loader->scenario->nodes.items[i].id);
    return cw_place_fail(place, error, "there is no node '%s'%s", cw_excerpt(id).text,
                         cw_nearest_question(&nearest).text);
}

static void write_node_name(const struct cw_field *field, const void *source,
                            struct cw_writer *writer)
{
    (void)field;
    const struct cw_scenario *scenario = writer->context;
    cw_writer_text(writer, scenario->nodes.items[*(const uint32_t *)source].id);
}

const struct cw_type cw_type_node_name = {.read = read_node_name, .write = write_node_name};
const struct cw_field cw_node_name_item = {CW_ITEM(uint32_t, node_name)};
