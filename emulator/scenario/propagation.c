/* What gives every role its gains: the model, the mounts and the listed gains, put together. */
#include <limits.h>
#include <string.h>

#include "emulator/scenario/loader.h"
#include "radio/path_loss.h"

static struct cw_scenario *scenario_at(const struct cw_place *place)
{
    return ((const struct cw_loader *)place->context)->scenario;
}

static void add_site(cw_members *members, struct cw_site *site, enum cw_site_kind kind)
{
    CW_PUSH(*members, (struct cw_scenario_member){site->id, cw_keys_site_lists[kind], &site->at,
                                                  &site->mount, kind});
}

cw_members cw_members_of(const struct cw_scenario *scenario)
{
    cw_members members = {0};
    for (size_t i = 0; i < scenario->nodes.count; i++) {
        struct cw_node *node = &scenario->nodes.items[i];
        CW_PUSH(members, (struct cw_scenario_member){node->id, "nodes", &node->at, &node->mount,
                                                     CW_SITE_KINDS});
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
        const struct cw_scenario_member *member = &members->items[i];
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

bool cw_members_have_antennas(const cw_members *members)
{
    for (size_t i = 0; i < members->count; i++)
        if (members->items[i].mount->antenna.gain_dbi != 0 ||
            members->items[i].mount->antenna.beamwidth_deg != 0)
            return true;
    return false;
}

static bool is_same_mount(const struct cw_mount *a, const struct cw_mount *b)
{
    return a->height_m == b->height_m && a->antenna.gain_dbi == b->antenna.gain_dbi &&
           a->antenna.azimuth_deg == b->antenna.azimuth_deg &&
           a->antenna.beamwidth_deg == b->antenna.beamwidth_deg;
}

static bool list_mounts(const struct cw_place *root, const cw_members *members,
                        struct cw_mounts *mounts, struct cw_error *error)
{
    const struct cw_path_loss *model = cw_path_loss_of(scenario_at(root)->propagation.model);
    struct cw_place events = cw_place_key(root, "events");
    if (!model->loss_db && !cw_members_have_antennas(members))
        return true;
    for (size_t i = 0; i < members->count; i++) {
        const struct cw_scenario_member *member = &members->items[i];
        struct cw_mount mount = *member->mount;
        if (mount.height_m == 0)
            mount.height_m =
                cw_member_is_station(member) ? model->station_height_m : model->user_height_m;
        const struct cw_mount *known = cw_mounts_find(mounts, cw_id_key(member->id));
        if (!known)
            cw_mounts_add(mounts, cw_id_key(member->id), mount);
        else if (!is_same_mount(known, &mount))
            return cw_place_fail(
                &events, error,
                "'%s' is added again with another height or antenna; give it a new id", member->id);
    }
    return true;
}

static bool is_plain(const struct cw_place *root, const cw_members *members)
{
    const struct cw_scenario *scenario = scenario_at(root);
    return scenario->propagation.model == CW_PROPAGATION_POWER_LAW &&
           scenario->propagation.shadowing_db == 0 && !cw_members_have_antennas(members) &&
           scenario->sensing.error_db == 0 && !cw_place_has(root, "gains");
}

static bool settle_map(const struct cw_place *root, const cw_members *members,
                       struct cw_error *error)
{
    struct cw_scenario *scenario = scenario_at(root);
    struct cw_radio_map *map = scenario->radio_map = cw_alloc(1, sizeof *map);
    if (!name_members(root, members, &map->gains, error) ||
        !list_mounts(root, members, &map->mounts, error) || !read_gains(root, &map->gains, error))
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
    cw_members members = cw_members_of(scenario_at(root));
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
    propagation.shadowing_db = scenario->propagation.shadowing_db;
    propagation.decorrelation_m = scenario->propagation.decorrelation_m;
    propagation.seed = scenario->seed;
    if (scenario->radio_map->mounts.list.count > 0)
        propagation.mounts = &scenario->radio_map->mounts;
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
    if (!map)
        return;
    cw_gains_free(&map->gains);
    cw_mounts_free(&map->mounts);
    free(map);
}

const struct cw_type cw_type_gains = {settle, write_gains, has_no_map, release_map};

double cw_scenario_reach_m(const struct cw_scenario *scenario)
{
    struct cw_spectrum spectrum = scenario->spectrum;
    spectrum.propagation = NULL;
    if (spectrum.channels == 0 || scenario->propagation.model == CW_PROPAGATION_POWER_LAW)
        return cw_radio_range_m(&spectrum, spectrum.max_power_w, spectrum.receive_threshold_w);
    return cw_usual_range_m(&scenario->propagation,
                            spectrum.receive_threshold_w / spectrum.max_power_w);
}

struct cw_hearing *cw_scenario_hear_nodes(const struct cw_scenario *scenario,
                                          struct cw_propagation propagation)
{
    cw_sites sites = {0};
    for (size_t i = 0; i < scenario->nodes.count; i++) {
        CW_PUSH(sites, (struct cw_site){.at = scenario->nodes.items[i].at});
        cw_id_copy(sites.items[i].id, scenario->nodes.items[i].id);
    }
    struct cw_hearing *hearing = cw_hearing_new(&propagation, &sites);
    free(sites.items);
    return hearing;
}
