/* The keys `propagation`, `gains` and `sensing`, and the gains that every role gets from them. */
#include <limits.h>
#include <string.h>

#include "emulator/scenario/loader.h"

#define KEY(member, kind) CW_KEY(struct cw_propagation, member, kind)

const struct cw_field cw_keys_propagation[] = {
    {KEY(model, enum), .names = cw_propagation_names, .fallback = "power-law"},
    {0},
};

static struct cw_scenario *scenario_at(const struct cw_place *place)
{
    return ((const struct cw_loader *)place->context)->scenario;
}

static void add_site(cw_members *members, struct cw_site *site, enum cw_site_kind kind)
{
    CW_PUSH(*members,
            (struct cw_member){site->id, cw_keys_site_lists[kind], &site->at, &site->mount, kind});
}

/* Every node and site, and then each site as an event leaves it. */
static cw_members members_of(struct cw_scenario *scenario)
{
    cw_members members = {0};
    for (size_t i = 0; i < scenario->nodes.count; i++) {
        struct cw_node *node = &scenario->nodes.items[i];
        CW_PUSH(members,
                (struct cw_member){node->id, "nodes", &node->at, &node->mount, CW_SITE_KINDS});
    }
    for (enum cw_site_kind kind = 0; kind < CW_SITE_KINDS; kind++)
        for (size_t i = 0; i < scenario->surroundings.sites[kind].count; i++)
            add_site(&members, &scenario->surroundings.sites[kind].items[i], kind);
    for (size_t i = 0; i < scenario->incidents.count; i++) {
        struct cw_incident *incident = &scenario->incidents.items[i];
        if (*incident->site.id)
            add_site(&members, &incident->site, incident->site_kind);
    }
    return members;
}

/* Gains go by id, so here one id must not stand in two lists. */
static bool name_members(const struct cw_place *root, const cw_members *members,
                         struct cw_gains *gains, struct cw_error *error)
{
    const char **lists = cw_alloc(members->count, sizeof *lists);
    bool sound = true;
    for (size_t i = 0; sound && i < members->count; i++) {
        const struct cw_member *member = &members->items[i];
        const char **list = &lists[cw_gains_add_name(gains, member->id)];
        struct cw_place place = cw_place_key(root, member->list);
        sound = !*list || strcmp(*list, member->list) == 0 ||
                cw_place_fail(&place, error,
                              "'%s' is also among the %s; with gains, a propagation model, "
                              "antennas or sensing errors, each needs an id of its own",
                              member->id, *list);
        *list = member->list;
    }
    free(lists);
    return sound;
}

static bool read_gains_file(const struct cw_place *place, struct cw_gains *gains,
                            struct cw_error *error)
{
    char path[PATH_MAX];
    struct cw_csv csv;
    if (!cw_loader_find_file(place, cw_place_text(place), path, sizeof path, error))
        return false;
    bool sound = cw_csv_read(path, &csv, error);
    if (sound) {
        sound = cw_gains_read_csv(gains, &csv, error);
        cw_csv_free(&csv);
    }
    if (!sound) {
        cw_error_prefix(error, "gains");
        cw_document_blame(place->document, place->origin, error);
    }
    return sound;
}

static bool read_gains(const struct cw_place *root, struct cw_gains *gains, struct cw_error *error)
{
    struct cw_place place = cw_place_key(root, "gains");
    if (cw_place_text(&place))
        return read_gains_file(&place, gains, error);
    if (cw_place_is_given(&place))
        return cw_gains_read_list(gains, &place, error);
    return scenario_at(root)->propagation.model != CW_PROPAGATION_MEASURED ||
           cw_place_expect(&place, error,
                           "a list such as [{a: b1, b: u1, loss_db: 71}], or the path of a CSV "
                           "file, since propagation.model is measured");
}

static void estimate_positions(struct cw_scenario *scenario, const cw_members *members)
{
    bool is_any_missing = false;
    for (size_t i = 0; i < members->count; i++)
        is_any_missing |= isnan(members->items[i].at->x_m) || isnan(members->items[i].at->y_m);
    if (is_any_missing)
        cw_layout_fill(&scenario->radio_map->gains, members);
    scenario->positions_estimated |= is_any_missing;
}

static bool is_plain(const struct cw_place *root, const cw_members *members)
{
    const struct cw_scenario *scenario = scenario_at(root);
    for (size_t i = 0; i < members->count; i++)
        if (members->items[i].mount->antenna.gain_dbi != 0 ||
            members->items[i].mount->antenna.beamwidth_deg != 0)
            return false;
    return scenario->propagation.model == CW_PROPAGATION_POWER_LAW &&
           scenario->sensing.error_db == 0 && !cw_place_has(root, "gains");
}

static bool settle_map(const struct cw_place *root, const cw_members *members,
                       struct cw_error *error)
{
    struct cw_scenario *scenario = scenario_at(root);
    struct cw_radio_map *map = scenario->radio_map = cw_alloc(1, sizeof *map);
    if (!name_members(root, members, &map->gains, error) || !read_gains(root, &map->gains, error))
        return false;
    estimate_positions(scenario, members);
    map->of_spectrum =
        cw_scenario_propagation(scenario, cw_spectrum_propagation(&scenario->spectrum));
    map->of_backhaul =
        cw_scenario_propagation(scenario, cw_backhaul_propagation(&scenario->backhaul));
    if (scenario->spectrum.channels > 0)
        scenario->spectrum.propagation = &map->of_spectrum;
    scenario->backhaul.propagation = &map->of_backhaul;
    return true;
}

static bool check_exponent(const struct cw_place *root, struct cw_error *error)
{
    const struct cw_scenario *scenario = scenario_at(root);
    struct cw_place spectrum = cw_place_key(root, "spectrum");
    struct cw_place exponent = cw_place_key(&spectrum, "path_loss_exponent");
    return scenario->propagation.model != CW_PROPAGATION_POWER_LAW ||
           !cw_place_is_given(&spectrum) || cw_place_is_given(&exponent) ||
           cw_place_expect(&exponent, error,
                           "a number from 1 to 10, unless propagation.model names another model");
}

/* The row of `gains`, given or not, comes once every id is known. */
static bool settle(const struct cw_field *field, const struct cw_place *place, void *target,
                   struct cw_error *error)
{
    const struct cw_place *root = place->parent;
    (void)field, (void)target;
    if (!check_exponent(root, error))
        return false;
    cw_members members = members_of(scenario_at(root));
    bool sound = is_plain(root, &members) || settle_map(root, &members, error);
    free(members.items);
    return sound;
}

struct cw_propagation cw_scenario_propagation(const struct cw_scenario *scenario,
                                              struct cw_propagation own)
{
    if (!scenario->radio_map)
        return own;
    struct cw_propagation propagation =
        scenario->propagation.model == CW_PROPAGATION_POWER_LAW ? own : scenario->propagation;
    if (scenario->radio_map->gains.given.count > 0)
        propagation.listed = &scenario->radio_map->gains.table;
    return propagation;
}

static void write_gains(const struct cw_field *field, const void *source, struct cw_writer *writer)
{
    (void)field;
    cw_gains_write(&(*(struct cw_radio_map *const *)source)->gains, writer);
}

static bool has_no_map(const struct cw_field *field, const void *source)
{
    (void)field;
    return !*(struct cw_radio_map *const *)source;
}

static void release_map(const struct cw_field *field, void *target)
{
    struct cw_radio_map *map = *(struct cw_radio_map **)target;
    (void)field;
    if (map)
        cw_gains_free(&map->gains);
    free(map);
}

const struct cw_type cw_type_gains = {settle, write_gains, has_no_map, release_map};
