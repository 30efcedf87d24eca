/* A radio that suits the spacing of the stations, and users for them to serve. */
#include <assert.h>

#include "common/random.h"
#include "common/union_find.h"
#include "workbench/import/steps.h"

#define USERS_IN_REACH 0.9 /* the share of a file's users that the reach grows for */
#define MOST_SPACINGS 3    /* and how far */

enum {
    SAMPLES = 1000, /* sites from which distances are measured */
    CROWD = 48,     /* the most stations that one should have within two reaches */
    TRIES = 20,     /* to place a user at one station */
};

/* The distance to the `rank`th nearest site, from 1, that is at least `apart_m` away. */
static double nearest_m(const struct cw_inventory *among, struct cw_point from, double apart_m,
                        size_t rank)
{
    double best[CROWD];
    for (size_t i = 0; i < CROWD; i++)
        best[i] = INFINITY;
    for (size_t i = 0; i < among->sites.count; i++) {
        double squared = cw_point_distance_squared(from, among->sites.items[i].at);
        size_t at = rank - 1;
        if (squared < apart_m * apart_m || squared >= best[at])
            continue;
        for (; at > 0 && best[at - 1] > squared; at--)
            best[at] = best[at - 1];
        best[at] = squared;
    }
    return sqrt(best[rank - 1]);
}

/* A quantile of that distance, over a sample of the sites of `from`. */
static double gap_m(const struct cw_inventory *from, const struct cw_inventory *among,
                    double apart_m, size_t rank, double share)
{
    double gaps_m[SAMPLES];
    size_t count = CW_MIN(from->sites.count, SAMPLES);
    for (size_t i = 0; i < count; i++)
        gaps_m[i] =
            nearest_m(among, from->sites.items[i * from->sites.count / count].at, apart_m, rank);
    return cw_import_quantile(gaps_m, count, share);
}

double cw_import_spacing_m(const struct cw_inventory *inventory, double apart_m)
{
    double spacing_m = gap_m(inventory, inventory, apart_m, 1, 0.5);
    return isfinite(spacing_m) ? spacing_m : 0;
}

static double choose_reach_m(const struct cw_import *import)
{
    const struct cw_inventory *nodes = &import->nodes;
    /* Branches of a layout cross, and rivals there would be many hops apart. */
    double reach_m = import->is_laid_out ? import->spacing_m / 2 : import->spacing_m;
    if (import->users.sites.count > 0) {
        double most_m = nodes->sites.count > 1 ? MOST_SPACINGS * reach_m : INFINITY;
        reach_m = fmax(reach_m, fmin(gap_m(&import->users, nodes, 0, 1, USERS_IN_REACH), most_m));
    }
    reach_m = fmin(reach_m, gap_m(nodes, nodes, CW_IMPORT_ONE_SITE_M, CROWD, 0) / 2);
    return fmin(fmax(reach_m, CW_IMPORT_ONE_SITE_M), CW_IMPORT_MAX_REACH_M);
}

void cw_import_tune_cells(struct cw_import *import, size_t users)
{
    struct cw_spectrum *spectrum = &import->spectrum;
    double asked_m = import->request->reach_m;
    import->reach_m = isnan(asked_m) ? choose_reach_m(import) : asked_m;
    *spectrum = cw_import_spectrum_of_map(import, users);
    struct cw_propagation propagation = cw_spectrum_propagation(spectrum);
    spectrum->max_power_w = cw_import_round_up(spectrum->receive_threshold_w /
                                               cw_gain_at_distance(&propagation, import->reach_m));
}

struct drawing {
    const struct cw_import *import;
    struct cw_random random;
    struct cw_union_find parts;
    struct cw_kdtree tree;
    cw_positions near;
    double harm_m;
    bool is_choosy;
};

/* Whether a user here would make rivals of stations that have no path between them. */
static bool sets_strangers_at_odds(struct drawing *drawing, uint32_t station, struct cw_point at)
{
    if (!drawing->is_choosy)
        return false;
    cw_kdtree_find(&drawing->tree, at, drawing->harm_m, &drawing->near);
    for (size_t i = 0; i < drawing->near.count; i++)
        if (cw_union_find_root(&drawing->parts, drawing->near.items[i]) !=
            cw_union_find_root(&drawing->parts, station))
            return true;
    return false;
}

static bool try_station(struct drawing *drawing, uint32_t station, struct cw_point *at)
{
    struct cw_point centre = drawing->import->nodes.sites.items[station].at;
    for (size_t attempt = 0; attempt < TRIES; attempt++) {
        double away_m = 0.99 * drawing->import->reach_m * sqrt(cw_random_unit(&drawing->random));
        double angle = 2 * M_PI * cw_random_unit(&drawing->random);
        *at = cw_import_round(
            (struct cw_point){centre.x_m + away_m * cos(angle), centre.y_m + away_m * sin(angle)});
        if (!sets_strangers_at_odds(drawing, station, *at))
            return true;
    }
    return false;
}

static cw_positions shuffled_stations(struct drawing *drawing)
{
    cw_positions stations = {0};
    for (uint32_t i = 0; i < drawing->import->nodes.sites.count; i++) {
        uint32_t other = cw_random_below(&drawing->random, i + 1);
        CW_PUSH(stations, i);
        stations.items[i] = stations.items[other];
        stations.items[other] = i;
    }
    return stations;
}

/* Stations take turns. One that finds no place drops out, and if all do, any place will do. */
static void deal(struct drawing *drawing, struct cw_inventory *users, uint32_t count)
{
    cw_positions stations = shuffled_stations(drawing);
    size_t all = stations.count;
    assert(all > 0);
    for (size_t turn = 0; users->sites.count < count; turn++) {
        struct cw_inventory_site user = {.is_placed = true};
        uint32_t *station = &stations.items[turn %= stations.count];
        if (try_station(drawing, *station, &user.at)) {
            snprintf(user.id, sizeof user.id, "u%zu", users->sites.count);
            CW_PUSH(users->sites, user);
            continue;
        }
        uint32_t failed = *station;
        *station = stations.items[--stations.count];
        stations.items[stations.count] = failed;
        turn--;
        if (stations.count == 0) {
            stations.count = all;
            drawing->is_choosy = false;
        }
    }
    if (stations.count < all)
        cw_phrase_add(cw_inventory_note(users),
                      "%zu stations got fewer users or none, as a neighbour has no path to them; "
                      "--unlinked link adds links instead",
                      all - stations.count);
    free(stations.items);
}

bool cw_import_draw_users(struct cw_import *import, uint32_t count, struct cw_error *error)
{
    const struct cw_inventory *nodes = &import->nodes;
    const struct cw_spectrum *spectrum = &import->spectrum;
    struct drawing drawing = {
        .import = import,
        .is_choosy = nodes->is_graph && import->air == CW_AIR_EXCLUSIVE &&
                     import->request->unlinked == CW_UNLINKED_AVOID,
        .random = cw_random_stream(import->request->seed, "imported users"),
        .parts =
            cw_union_find_make(nodes->sites.count, CW_ARCS(nodes->links.items, nodes->links.count)),
        .harm_m = cw_radio_range_m(spectrum, spectrum->max_power_w,
                                   fmin(cw_radio_harm_w(spectrum), spectrum->receive_threshold_w))};
    drawing.tree =
        cw_kdtree_of(&nodes->sites.items->at, nodes->sites.count, sizeof *nodes->sites.items);
    bool sound = true;
    for (size_t i = 0; sound && count > 0 && i < nodes->sites.count; i++) {
        cw_kdtree_find(&drawing.tree, nodes->sites.items[i].at, drawing.harm_m, &drawing.near);
        if (drawing.near.count > CW_MAX_PEERS)
            sound = cw_fail(error, CW_BAD_INPUT,
                            "%s: %zu nodes stand within %.0f m of '%s', and the limit is %d; check "
                            "their positions, or lower --reach",
                            nodes->name, drawing.near.count, drawing.harm_m,
                            nodes->sites.items[i].id, CW_MAX_PEERS);
    }
    if (sound)
        deal(&drawing, &import->users, count);
    cw_kdtree_free(&drawing.tree);
    cw_union_find_free(&drawing.parts);
    free(drawing.near.items);
    return sound;
}
