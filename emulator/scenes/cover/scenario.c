/* Cover relays take their scale and their area from `disaster`, and all must hear of each other. */
#include "emulator/scenario/rules.h"
#include "emulator/scenes/cover/disaster.h"
#include "node/roles/cover/role.h"
#include "node/roles/cover/search.h"

#define TIMES_WALKING_SPEED 4
#define SPEED_MPS 15 /* without responders */
#define READINGS_A_ROUND 60
#define LONGEST_WAIT_S 20000

static bool copy_scale(const struct cw_place *keys, const char *key, double given, double *setting,
                       struct cw_error *error)
{
    struct cw_place place = cw_place_key(keys, key);
    if (cw_place_is_given(&place) && *setting != given)
        return cw_place_fail(&place, error, "differs from disaster.%s, which is %g; leave it out",
                             key, given);
    *setting = given;
    return true;
}

/* The smallest rectangle around all the squares that can be busy. */
struct extent {
    double low[2], high[2];
};

static struct extent find_extent(const struct cw_disaster *disaster)
{
    struct extent extent = {{0, 0}, {disaster->columns, disaster->rows}};
    for (size_t i = 0; i < disaster->busy.count; i++) {
        double at[2] = {disaster->busy.items[i].column, disaster->busy.items[i].row};
        bool is_first = i == 0 && disaster->responders == 0;
        for (size_t axis = 0; axis < 2; axis++) {
            extent.low[axis] = is_first ? at[axis] : fmin(extent.low[axis], at[axis]);
            extent.high[axis] = is_first ? at[axis] + 1 : fmax(extent.high[axis], at[axis] + 1);
        }
    }
    return extent;
}

static bool settle_area(const struct cw_place *section, const struct cw_disaster *disaster,
                        struct cw_cover_settings *settings, struct cw_error *error)
{
    struct extent extent = find_extent(disaster);
    double side_m = disaster->scale.square_m;
    if (!cw_point_is_valid((struct cw_point){extent.low[0] * side_m, extent.low[1] * side_m}) ||
        !cw_point_is_valid((struct cw_point){extent.high[0] * side_m, extent.high[1] * side_m}))
        return cw_place_fail(section, error,
                             "has squares more than %g m from the origin, where relays cannot go",
                             CW_MAX_COORDINATE_M);
    if (settings->columns == 0) {
        settings->first_column = (int32_t)extent.low[0];
        settings->columns = (uint32_t)fmin(extent.high[0] - extent.low[0], UINT32_MAX);
    }
    if (settings->rows == 0) {
        settings->first_row = (int32_t)extent.low[1];
        settings->rows = (uint32_t)fmin(extent.high[1] - extent.low[1], UINT32_MAX);
    }
    return cw_search_count_sectors(settings) <= CW_MAX_SECTORS ||
           cw_place_fail(section, error,
                         "is too wide to search, at more than %d sectors; raise "
                         "agent.cover.beacon_range_m, or set agent.cover.search_every_s to never",
                         CW_MAX_SECTORS);
}

static bool check_sizes(const struct cw_place *root, const struct cw_scenario *scenario,
                        struct cw_error *error)
{
    const struct cw_disaster *disaster = cw_disaster_of(scenario);
    struct cw_place nodes = cw_place_key(root, "nodes"), section = cw_place_key(root, "disaster");
    struct cw_place range = cw_place_key(&section, "range_m");
    size_t relays = 0;
    for (size_t i = 0; i < scenario->nodes.count; i++)
        relays += cw_node_plays(&scenario->nodes.items[i], CW_ROLE_COVER);
    if (relays > CW_COVER_MAX_RELAYS)
        return cw_place_fail(&nodes, error, "%zu have the cover role, and the limit is %d", relays,
                             CW_COVER_MAX_RELAYS);
    size_t squares =
        disaster->busy.count + CW_MIN(disaster->responders, disaster->columns * disaster->rows);
    if (squares > CW_COVER_MAX_SQUARES)
        return cw_place_fail(&section, error,
                             "can have %zu busy squares, and the cover role's limit is %d; "
                             "`cellweave solve cover` takes more",
                             squares, CW_COVER_MAX_SQUARES);
    double side_m = disaster->scale.square_m;
    return cw_cover_reaches(disaster->scale, (struct cw_point){side_m / 2, side_m / 2},
                            (struct cw_square){0, 0}) ||
           cw_place_fail(&range, error, "covers no square; it must be at least %.9g",
                         cw_cover_least_range_m(side_m));
}

/* Time for one relay to reach the area, tour its sectors and cross it once more. */
static double longest_drive_s(const struct cw_scenario *scenario)
{
    const struct cw_cover_settings *settings = cw_cover_settings(&scenario->agent);
    double side_m = settings->square_m, approach_m = 0;
    struct cw_point corner = {settings->first_column * side_m, settings->first_row * side_m};
    for (size_t i = 0; i < scenario->nodes.count; i++)
        if (cw_node_plays(&scenario->nodes.items[i], CW_ROLE_COVER))
            approach_m = fmax(approach_m, cw_point_distance(scenario->nodes.items[i].at, corner));
    double across_m = ((double)settings->columns + settings->rows) * side_m;
    double tour_m =
        cw_search_count_sectors(settings) * fmin(cw_cover_beacon_range_m(settings), across_m);
    return (approach_m + tour_m + 2 * across_m) / settings->speed_mps;
}

static bool check(const struct cw_place *root, struct cw_scenario *scenario, struct cw_error *error)
{
    const struct cw_disaster *disaster = cw_disaster_of(scenario);
    struct cw_cover_settings *settings = cw_cover_settings(&scenario->agent);
    struct cw_place section = cw_place_key(root, "disaster"), agent = cw_place_key(root, "agent");
    struct cw_place keys = cw_place_key(&agent, "cover");
    struct cw_place beacon = cw_place_key(&keys, "beacon_range_m");
    if (!disaster)
        return cw_place_fail(&section, error,
                             "is missing; nodes with the cover role need one, such as "
                             "{square_m: 100, range_m: 170, responders: 100}");
    if (!check_sizes(root, scenario, error) ||
        !copy_scale(&keys, "square_m", disaster->scale.square_m, &settings->square_m, error) ||
        !copy_scale(&keys, "range_m", disaster->scale.range_m, &settings->range_m, error))
        return false;
    if (cw_cover_beacon_range_m(settings) < settings->range_m)
        return cw_place_fail(&beacon, error, "must be at least disaster.range_m, which is %g",
                             settings->range_m);
    bool moves = disaster->responders > 0;
    if (settings->speed_mps == 0)
        settings->speed_mps = moves ? TIMES_WALKING_SPEED * disaster->speed_mps : SPEED_MPS;
    if (settings->sense_every_s == 0)
        settings->sense_every_s =
            moves ? fmin(fmax(disaster->round_s / READINGS_A_ROUND, 0.1), 1) : 1;
    if (!settle_area(&section, disaster, settings, error))
        return false;
    if (!cw_place_has(root, "give_up_after_s"))
        scenario->give_up_after_s =
            fmax(scenario->give_up_after_s, fmin(ceil(longest_drive_s(scenario)), LONGEST_WAIT_S));
    return true;
}

static void pair_all(const struct cw_scenario *scenario, cw_pairs *pairs)
{
    const struct cw_node *nodes = scenario->nodes.items;
    for (uint32_t a = 0; a < scenario->nodes.count; a++)
        for (uint32_t b = a + 1;
             cw_node_plays(&nodes[a], CW_ROLE_COVER) && b < scenario->nodes.count; b++)
            if (cw_node_plays(&nodes[b], CW_ROLE_COVER))
                CW_PUSH(*pairs, (struct cw_pair){a, b});
}

const struct cw_role_rules cw_rules_cover = {
    .section = &cw_section_disaster,
    .by_distance = "covers the ground",
    .senses_exactly = true,
    .check = check,
    .find_partners = pair_all,
};
