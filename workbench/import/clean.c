/* Which sites and links are kept, and where they stand in metres. */
#include "common/random.h"
#include "workbench/import/steps.h"

#define RADIANS_PER_DEGREE (M_PI / 180)
#define LEAST_RADIUS_M 1e5
#define RADIUS_IN_QUARTILES 5
#define LEAST_SPACING_M 10 /* closer than this, positions without a unit are a drawing */
#define DRAWN_SPACING_M 100

static int compare_numbers(const void *a, const void *b)
{
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

double cw_import_quantile(double *values, size_t count, double share)
{
    cw_sort(values, count, sizeof *values, compare_numbers);
    return values[(size_t)(share * (double)(count - 1))];
}

static double quantile_of(const struct cw_inventory *inventory, double share,
                          double (*measure)(struct cw_point at, struct cw_point from),
                          struct cw_point from)
{
    double *values = cw_alloc(inventory->sites.count, sizeof *values);
    for (size_t i = 0; i < inventory->sites.count; i++)
        values[i] = measure(inventory->sites.items[i].at, from);
    double quantile = cw_import_quantile(values, inventory->sites.count, share);
    free(values);
    return quantile;
}

static double east_of(struct cw_point at, struct cw_point from)
{
    return at.x_m - from.x_m;
}

static double north_of(struct cw_point at, struct cw_point from)
{
    return at.y_m - from.y_m;
}

static double degrees_east_of(struct cw_point at, struct cw_point from)
{
    return remainder(at.x_m - from.x_m, 360);
}

/* Longitudes are taken relative to their mean, so that a network may span the date line. */
static struct cw_point middle_of(const struct cw_inventory *inventory)
{
    struct cw_point zero = {0, 0}, mean = {0, 0};
    double north = quantile_of(inventory, 0.5, north_of, zero), sine = 0, cosine = 0;
    if (!inventory->in_degrees)
        return (struct cw_point){quantile_of(inventory, 0.5, east_of, zero), north};
    for (size_t i = 0; i < inventory->sites.count; i++) {
        sine += sin(inventory->sites.items[i].at.x_m * RADIANS_PER_DEGREE);
        cosine += cos(inventory->sites.items[i].at.x_m * RADIANS_PER_DEGREE);
    }
    mean.x_m = round(atan2(sine, cosine) / RADIANS_PER_DEGREE);
    double east = remainder(mean.x_m + quantile_of(inventory, 0.5, degrees_east_of, mean), 360);
    return (struct cw_point){round(east * 1e6) / 1e6, round(north * 1e6) / 1e6};
}

static void project(struct cw_inventory *inventory, const struct cw_projection *projection)
{
    for (size_t i = 0; i < inventory->sites.count; i++) {
        struct cw_point *at = &inventory->sites.items[i].at;
        if (inventory->in_degrees && inventory->sites.items[i].is_placed)
            *at = cw_import_round(
                cw_projection_apply(projection, (struct cw_degrees){at->y_m, at->x_m}));
    }
    inventory->in_degrees = false;
}

/* 0, 0 degrees usually means that no position was entered, unless other sites are near it. */
static void distrust_zeros(struct cw_inventory *inventory)
{
    struct cw_inventory_site *sites = inventory->sites.items;
    for (size_t i = 0; i < inventory->sites.count; i++) {
        double away = hypot(sites[i].at.x_m, sites[i].at.y_m);
        if (away > 0 && away < 1)
            return;
    }
    for (size_t i = 0; inventory->in_degrees && i < inventory->sites.count; i++)
        sites[i].is_placed &= sites[i].at.x_m != 0 || sites[i].at.y_m != 0;
}

static size_t count_placed(const struct cw_inventory *inventory)
{
    size_t placed = 0;
    for (size_t i = 0; i < inventory->sites.count; i++)
        placed += inventory->sites.items[i].is_placed;
    return placed;
}

static void drop_unplaced(struct cw_inventory *inventory)
{
    for (size_t i = 0; i < inventory->sites.count; i++)
        if (!inventory->sites.items[i].is_placed)
            inventory->sites.items[i].fate = CW_NO_POSITION;
    cw_inventory_sweep(inventory);
}

static void drop_far(struct cw_inventory *inventory, struct cw_point middle, double radius_m)
{
    for (size_t i = 0; i < inventory->sites.count; i++)
        if (cw_point_distance_squared(inventory->sites.items[i].at, middle) > radius_m * radius_m)
            inventory->sites.items[i].fate = CW_FAR_OFF;
    cw_inventory_sweep(inventory);
}

/* Of parallel links the best stays, as a routing daemon would choose it. */
static void drop_links(struct cw_inventory *inventory, double max_loss)
{
    struct cw_index best_of_pair = {0};
    for (uint32_t i = 0; i < inventory->links.count; i++) {
        struct cw_inventory_link *link = &inventory->links.items[i];
        uint64_t key = cw_mix(cw_inventory_pair_key(link->a, link->b));
        uint32_t best = cw_index_get(&best_of_pair, key);
        if (link->a == link->b) {
            link->fate = CW_SELF_LINK;
        } else if (link->loss >= 1 || link->loss > max_loss) {
            link->fate = link->loss >= 1 ? CW_DEAD_LINK : CW_WEAK_LINK;
        } else if (best != CW_NONE &&
                   fmax(inventory->links.items[best].loss, 0) <= fmax(link->loss, 0)) {
            link->fate = CW_PARALLEL_LINK;
        } else {
            if (best != CW_NONE)
                inventory->links.items[best].fate = CW_PARALLEL_LINK;
            cw_index_put(&best_of_pair, key, i);
        }
    }
    cw_index_free(&best_of_pair);
    cw_inventory_sweep(inventory);
}

static void enlarge_drawing(struct cw_inventory *inventory)
{
    double spacing = cw_import_spacing_m(inventory, 1e-6);
    if (spacing == 0 || spacing >= LEAST_SPACING_M) {
        cw_phrase_add(cw_inventory_note(inventory), "x and y were read as metres");
        return;
    }
    double scale = DRAWN_SPACING_M / spacing;
    for (size_t i = 0; i < inventory->sites.count; i++) {
        struct cw_point *at = &inventory->sites.items[i].at;
        *at = cw_import_round((struct cw_point){at->x_m * scale, at->y_m * scale});
    }
    cw_phrase_add(cw_inventory_note(inventory), "x and y were read as steps of %.4g m", scale);
}

static bool check_left(const struct cw_inventory *inventory, const char *why,
                       struct cw_error *error)
{
    return inventory->sites.count > 0 ||
           cw_fail(error, CW_BAD_INPUT, "%s: none of its %s %s", inventory->name,
                   cw_inventory_noun(inventory), why);
}

static bool place_nodes(struct cw_import *import, struct cw_error *error)
{
    struct cw_inventory *nodes = &import->nodes;
    drop_unplaced(nodes);
    if (!check_left(nodes, "has a position, and it has no links to lay them out by", error))
        return false;
    if (nodes->is_unitless)
        enlarge_drawing(nodes);
    struct cw_point middle = middle_of(nodes);
    if (nodes->in_degrees) {
        import->projection = (struct cw_projection){true, { middle.y_m, middle.x_m }};
        project(nodes, &import->projection);
        middle = (struct cw_point){0, 0};
    }
    double quartile_m = sqrt(quantile_of(nodes, 0.75, cw_point_distance_squared, middle));
    import->radius_m = isnan(import->request->radius_m)
                           ? fmax(LEAST_RADIUS_M, RADIUS_IN_QUARTILES * quartile_m)
                           : import->request->radius_m;
    drop_far(nodes, middle, import->radius_m);
    return check_left(nodes, "is that near their middle; raise --radius", error);
}

bool cw_import_clean_nodes(struct cw_import *import, struct cw_error *error)
{
    struct cw_inventory *nodes = &import->nodes;
    cw_inventory_sweep(nodes);
    distrust_zeros(nodes);
    if (!check_left(nodes, nodes->is_graph ? "is online" : "is a point that is online", error))
        return false;
    if (import->request->lays_out && !nodes->is_graph)
        return cw_fail(error, CW_BAD_INPUT, "%s: it has no links to lay out; leave out --layout",
                       nodes->name);
    import->is_laid_out = nodes->is_graph && (import->request->lays_out || !count_placed(nodes));
    if (!import->is_laid_out && !place_nodes(import, error))
        return false;
    if (nodes->sites.count > CW_MAX_NODES)
        return cw_fail(
            error, CW_BAD_INPUT,
            "%s: %zu nodes pass a scenario's limit of %d; --radius keeps the middle ones",
            nodes->name, nodes->sites.count, CW_MAX_NODES);
    drop_links(nodes, import->request->max_loss);
    if (import->is_laid_out)
        cw_import_lay_out(nodes, import->request->seed);
    return true;
}

bool cw_import_clean_users(struct cw_import *import, struct cw_error *error)
{
    static const char *const units[] = {"metres", "degrees"};
    struct cw_inventory *users = &import->users;
    if (import->is_laid_out)
        return cw_fail(error, CW_BAD_INPUT,
                       "%s: the nodes are laid out, so these users have no place among them; give "
                       "--users a count",
                       users->name);
    if (users->in_degrees != import->projection.exists)
        return cw_fail(error, CW_BAD_INPUT,
                       "%s: the users are in %s but the nodes are in %s; give both in the same",
                       users->name, units[users->in_degrees], units[import->projection.exists]);
    users->links.count = 0;
    cw_inventory_sweep(users);
    distrust_zeros(users);
    drop_unplaced(users);
    if (!check_left(users, "has a position", error))
        return false;
    project(users, &import->projection);
    drop_far(users, import->projection.exists ? (struct cw_point){0, 0} : middle_of(&import->nodes),
             import->radius_m);
    return check_left(users, "is near the nodes; are the two coordinates swapped?", error);
}

void cw_import_project_spots(struct cw_import *import)
{
    struct cw_inventory *spots = &import->users;
    CW_SCOPED(cw_inventory) placed = {.in_degrees = true};
    distrust_zeros(spots);
    for (size_t i = 0; spots->in_degrees && i < spots->sites.count; i++)
        if (spots->sites.items[i].is_placed)
            CW_PUSH(placed.sites, spots->sites.items[i]);
    if (placed.sites.count == 0)
        return;
    struct cw_point middle = middle_of(&placed);
    import->projection = (struct cw_projection){true, { middle.y_m, middle.x_m }};
    project(spots, &import->projection);
}
