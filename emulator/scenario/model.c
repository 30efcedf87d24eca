/* The keys of `propagation`, their defaults by model, and warnings of a model that is stretched. */
#include "emulator/scenario/loader.h"
#include "radio/path_loss.h"

static bool has_sight(const void *owner)
{
    const struct cw_propagation *propagation = owner;
    return propagation->line_of_sight != CW_SIGHT_AUTO ||
           cw_path_loss_of(propagation->model)->sight_probability;
}

static bool has_environment(const void *owner)
{
    return ((const struct cw_propagation *)owner)->environment != CW_ENVIRONMENT_DEFAULT;
}

static bool is_log_distance(const void *owner)
{
    return ((const struct cw_propagation *)owner)->model == CW_PROPAGATION_LOG_DISTANCE;
}

#define KEY(member, kind) CW_KEY(struct cw_propagation, member, kind), .optional = true

const struct cw_field cw_keys_propagation[] = {
    {KEY(model, enum), .names = cw_propagation_names, .fallback = "power-law"},
    {KEY(frequency_hz, positive), .least = 1e6, .most = 1e12,
     .wanted = "a number of hertz from 1e6 to 1e12, such as 3.5e9"},
    {KEY(line_of_sight, enum), .names = cw_sight_names, .fallback = "auto", .applies = has_sight},
    {KEY(environment, enum), .names = cw_environment_names, .applies = has_environment},
    {KEY(exponent, positive), .least = 1, .most = 10},
    {KEY(reference_m, positive), .least = 0.01, .most = 1e5},
    {KEY(reference_loss_db, number), .most = 300, .applies = is_log_distance},
    {KEY(building_height_m, positive), .least = 5, .most = 50},
    {KEY(street_width_m, positive), .least = 5, .most = 50},
    {KEY(shadowing_db, positive), .most = 30},
    {KEY(decorrelation_m, positive), .least = 0.1, .most = 1e6},
    {0},
};

static void fall_back(double *value, double otherwise)
{
    *value = *value > 0 ? *value : otherwise;
}

bool cw_model_finish(const struct cw_place *place, void *target, struct cw_error *error)
{
    (void)error;
    const struct cw_scenario *scenario = ((const struct cw_loader *)place->context)->scenario;
    struct cw_propagation *propagation = target;
    const struct cw_path_loss *model = cw_path_loss_of(propagation->model);
    fall_back(&propagation->frequency_hz, model->frequency_hz);
    if (propagation->shadowing_db > 0)
        fall_back(&propagation->decorrelation_m, model->decorrelation_m);
    if (model->environments && !has_environment(propagation))
        propagation->environment = (enum cw_environment)__builtin_ctz(model->environments);
    if (propagation->model == CW_PROPAGATION_RMA) {
        fall_back(&propagation->building_height_m, 5);
        fall_back(&propagation->street_width_m, 20);
    }
    if (!is_log_distance(propagation))
        return true;
    fall_back(&propagation->exponent, scenario->spectrum.path_loss_exponent);
    fall_back(&propagation->exponent, 3);
    fall_back(&propagation->reference_m, 1);
    if (!cw_place_has(place, "reference_loss_db"))
        propagation->reference_loss_db = fmax(
            0, -cw_to_db(cw_free_space_gain(propagation->frequency_hz, propagation->reference_m)));
    return true;
}

/* Such keys are no error, so that one scenario can be run under every model. */
static void warn_of_idle_keys(const struct cw_propagation *given, const cw_members *members,
                              FILE *stream)
{
    const struct cw_path_loss *model = cw_path_loss_of(given->model);
    bool is_measured = given->model == CW_PROPAGATION_MEASURED, has_heights = false;
    for (size_t i = 0; i < members->count; i++)
        has_heights |= members->items[i].mount->height_m > 0;
    const struct {
        const char *key;
        bool is_idle;
    } keys[] = {
        {"frequency_hz", given->frequency_hz > 0 && !model->loss_db},
        {"line_of_sight", has_sight(given) && !model->sight_probability},
        {"environment", has_environment(given) && !(model->environments >> given->environment & 1)},
        {"exponent", given->exponent > 0 && !is_log_distance(given)},
        {"reference_m", given->reference_m > 0 && !is_log_distance(given)},
        {"reference_loss_db", given->reference_loss_db > 0 && !is_log_distance(given)},
        {"building_height_m", given->building_height_m > 0 && given->model != CW_PROPAGATION_RMA},
        {"street_width_m", given->street_width_m > 0 && given->model != CW_PROPAGATION_RMA},
        {"shadowing_db", given->shadowing_db > 0 && is_measured},
        {"height_m", has_heights && !model->loss_db},
        {"antenna", is_measured && cw_members_have_antennas(members)},
    };
    struct cw_phrase idle = {0};
    for (size_t i = 0; i < CW_COUNT(keys); i++)
        if (keys[i].is_idle)
            cw_phrase_add(&idle, "%s%s", *idle.text ? ", " : "", keys[i].key);
    if (*idle.text)
        fprintf(stream, "warning: the %s model takes no account of %s\n",
                cw_propagation_names[given->model], idle.text);
}

static bool is_outside(struct cw_interval range, double value)
{
    return range.most > 0 && (value < range.least || value > range.most);
}

static void warn_outside(const struct cw_scenario *scenario, const char *quantity,
                         struct cw_interval range, const char *unit, const struct cw_phrase *what,
                         FILE *stream)
{
    fprintf(stream, "warning: %s outside the range of the %s model, %s of %g", what->text,
            cw_propagation_names[scenario->propagation.model], quantity, range.least);
    if (range.most > range.least)
        fprintf(stream, " to %g", range.most);
    fprintf(stream, " %s; its formula is used all the same\n", unit);
}

static void warn_of_heights(const struct cw_scenario *scenario, const cw_members *members,
                            bool of_stations, FILE *stream)
{
    const struct cw_path_loss *model = cw_path_loss_of(scenario->propagation.model);
    struct cw_interval range = of_stations ? model->station_heights_m : model->user_heights_m;
    struct cw_index outside = {0};
    for (size_t i = 0; i < members->count; i++) {
        const struct cw_scenario_member *member = &members->items[i];
        if (cw_member_is_station(member) == of_stations && member->mount->height_m > 0 &&
            is_outside(range, member->mount->height_m))
            cw_index_put(&outside, cw_id_key(member->id), 0);
    }
    struct cw_phrase what = {0};
    cw_phrase_add(&what, "%zu %s%s", outside.count, of_stations ? "station" : "user",
                  outside.count == 1 ? " stands" : "s stand");
    if (outside.count > 0)
        warn_outside(scenario, "a height", range, "m", &what, stream);
    cw_index_free(&outside);
}

/* The nearest node decides, as that path matters most. With no users, nodes are each other's. */
static void warn_of_distances(const struct cw_scenario *scenario, FILE *stream)
{
    struct cw_interval range = cw_path_loss_of(scenario->propagation.model)->distances_m;
    const cw_sites *users = &scenario->surroundings.sites[CW_USERS];
    if (scenario->nodes.count == 0)
        return;
    struct cw_kdtree nodes = cw_kdtree_of(&scenario->nodes.items->at, scenario->nodes.count,
                                          sizeof *scenario->nodes.items);
    size_t total = users->count ? users->count : scenario->nodes.count,
           wanted = users->count ? 1 : 2, count = 0;
    for (size_t i = 0; i < total; i++) {
        struct cw_point at = users->count ? users->items[i].at : scenario->nodes.items[i].at;
        struct cw_kdtree_point nearest[2];
        count += cw_kdtree_nearest(&nodes, at, nearest, wanted) == wanted &&
                 is_outside(range, sqrt(cw_point_distance_squared(at, nearest[wanted - 1].at)));
    }
    cw_kdtree_free(&nodes);
    struct cw_phrase what = {0};
    cw_phrase_add(&what, "for %zu of %zu %s the nearest node is", count, total,
                  users->count ? "users" : "nodes");
    if (count > 0)
        warn_outside(scenario, "a distance", range, "m", &what, stream);
}

void cw_model_warn(const struct cw_scenario *scenario, FILE *stream)
{
    const struct cw_propagation *given = &scenario->propagation;
    const struct cw_path_loss *model = cw_path_loss_of(given->model);
    cw_members members = cw_members_of(scenario);
    warn_of_idle_keys(given, &members, stream);
    if (is_outside(model->frequencies_hz, given->frequency_hz)) {
        struct cw_phrase what = {0};
        cw_phrase_add(&what, "%g MHz is", given->frequency_hz / 1e6);
        warn_outside(scenario, "a frequency",
                     (struct cw_interval){model->frequencies_hz.least / 1e6,
                                          model->frequencies_hz.most / 1e6},
                     "MHz", &what, stream);
    }
    warn_of_heights(scenario, &members, true, stream);
    warn_of_heights(scenario, &members, false, stream);
    if (model->distances_m.most > 0)
        warn_of_distances(scenario, stream);
    free(members.items);
}
