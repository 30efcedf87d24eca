#include "solvers/cover/terrain.h"

#include "common/random.h"

/* Candidates are judged more strictly than answers, so that no rounding undoes a cover. */
#define CANDIDATE_SLACK 1e-12
#define ANSWER_SLACK 1e-9
#define PRINTING_SLACK 1e-14

/* No two squares are so far apart. */
#define LONGEST_RANGE 1e10

typedef CW_LIST(struct cw_point) points;

bool cw_cover_reaches(struct cw_cover_scale scale, struct cw_point relay, struct cw_square square)
{
    double side = scale.square_m;
    double x = fabs((square.column + 0.5) * side - relay.x_m) + side / 2;
    double y = fabs((square.row + 0.5) * side - relay.y_m) + side / 2;
    double reach =
        scale.range_m * (1 + ANSWER_SLACK) + PRINTING_SLACK * (fabs(relay.x_m) + fabs(relay.y_m));
    return isfinite(reach) && x * x + y * y <= reach * reach;
}

double cw_cover_least_range_m(double square_m)
{
    return square_m * M_SQRT1_2;
}

int cw_square_compare(const void *left, const void *right)
{
    const struct cw_square *a = left, *b = right;
    if (a->column != b->column)
        return a->column < b->column ? -1 : 1;
    return (a->row > b->row) - (a->row < b->row);
}

bool cw_terrain_init(struct cw_terrain *terrain, const struct cw_cover_request *request)
{
    double range = fmin(request->scale.range_m / request->scale.square_m, LONGEST_RANGE);
    *terrain = (struct cw_terrain){
        .scale = request->scale, .range = range, .limit = range * range * (1 + CANDIDATE_SLACK)};
    if (request->busy_count == 0)
        return true;
    if (terrain->limit < 0.5)
        return false;
    struct cw_square *squares = cw_clone(request->busy, request->busy_count, sizeof *squares);
    cw_sort(squares, request->busy_count, sizeof *squares, cw_square_compare);
    for (size_t i = 0; i < request->busy_count; i++)
        if (i == 0 || cw_square_compare(&squares[i], &squares[terrain->count - 1]) != 0)
            squares[terrain->count++] = squares[i];
    terrain->squares = squares;
    return true;
}

void cw_terrain_footprint(const struct cw_terrain *terrain, struct cw_point relay,
                          cw_positions *group)
{
    group->count = 0;
    for (uint32_t i = 0; i < terrain->count; i++)
        if (cw_cover_reaches(terrain->scale, relay, terrain->squares[i]))
            CW_PUSH(*group, i);
}

static struct cw_point between(struct cw_point a, struct cw_point b, double share)
{
    return cw_point_between(a, b, share);
}

struct cw_point cw_circles_cross(struct cw_point a, struct cw_point b, double radius)
{
    double aside = sqrt(fmax(radius * radius / cw_point_distance_squared(a, b) - 0.25, 0));
    struct cw_point middle = between(a, b, 0.5);
    return (struct cw_point){middle.x_m - (b.y_m - a.y_m) * aside,
                             middle.y_m + (b.x_m - a.x_m) * aside};
}

/* The outer corners of each column, shuffled: that makes the incremental methods below linear. */
static points corners_of(const struct cw_terrain *terrain, struct cw_span group)
{
    const struct cw_square *squares = terrain->squares;
    points corners = {0};
    for (size_t i = 0; i < group.count; i++) {
        struct cw_square square = squares[group.items[i]];
        struct cw_point low = cw_square_from(squares[group.items[0]], square);
        bool is_end[] = {i == 0 || squares[group.items[i - 1]].column != square.column,
                         i + 1 == group.count ||
                             squares[group.items[i + 1]].column != square.column};
        for (int corner = 0; corner < 4; corner++)
            if (is_end[corner >> 1])
                CW_PUSH(corners,
                        (struct cw_point){low.x_m + (corner & 1), low.y_m + (corner >> 1)});
    }
    struct cw_random random = {0};
    for (size_t i = 1; i < corners.count; i++) {
        size_t other = cw_random_below(&random, (uint32_t)i + 1);
        struct cw_point corner = corners.items[i];
        corners.items[i] = corners.items[other];
        corners.items[other] = corner;
    }
    return corners;
}

static struct cw_point to_metres(const struct cw_terrain *terrain, struct cw_span group,
                                 struct cw_point at)
{
    struct cw_square origin = terrain->squares[group.items[0]];
    return (struct cw_point){(origin.column + at.x_m) * terrain->scale.square_m,
                             (origin.row + at.y_m) * terrain->scale.square_m};
}

static struct cw_point circumcentre(struct cw_point a, struct cw_point b, struct cw_point c)
{
    double bx = b.x_m - a.x_m, by = b.y_m - a.y_m, cx = c.x_m - a.x_m, cy = c.y_m - a.y_m;
    double bb = bx * bx + by * by, cc = cx * cx + cy * cy, twice = 2 * (bx * cy - by * cx);
    if (twice == 0)
        return between(a, bb > cc ? b : c, 0.5);
    return (struct cw_point){a.x_m + (cy * bb - by * cc) / twice,
                             a.y_m + (bx * cc - cx * bb) / twice};
}

/* Whether `point` is outside the circle round `centre` through `rim`. */
static bool is_outside(struct cw_point point, struct cw_point centre, struct cw_point rim)
{
    return cw_point_distance_squared(point, centre) >
           cw_point_distance_squared(rim, centre) * (1 + CANDIDATE_SLACK);
}

/* The centre of the smallest circle round corners 0..last that passes through the last. */
static struct cw_point centre_through(const struct cw_point *corners, size_t last)
{
    struct cw_point rim = corners[last], centre = rim;
    for (size_t i = 0; i < last; i++) {
        if (!is_outside(corners[i], centre, rim))
            continue;
        centre = between(rim, corners[i], 0.5);
        for (size_t j = 0; j < i; j++)
            if (is_outside(corners[j], centre, rim))
                centre = circumcentre(rim, corners[i], corners[j]);
    }
    return centre;
}

struct cw_point cw_terrain_centre(const struct cw_terrain *terrain, struct cw_span group)
{
    CW_SCRATCH points corners = corners_of(terrain, group);
    struct cw_point centre = {0}, rim = {0};
    for (size_t i = 0; i < corners.count; i++)
        if (i == 0 || is_outside(corners.items[i], centre, rim)) {
            centre = centre_through(corners.items, i);
            rim = corners.items[i];
        }
    return to_metres(terrain, group, centre);
}

/* The point nearest to `from` that has corners 0..last in range, and the last just so. */
static struct cw_point nearest_on_circle(const struct cw_terrain *terrain,
                                         const struct cw_point *corners, size_t last,
                                         struct cw_point from)
{
    struct cw_point pivot = corners[last];
    double distance = cw_point_distance(pivot, from);
    struct cw_point best = between(pivot, from, distance > 0 ? terrain->range / distance : 0);
    for (size_t i = 0; i < last; i++) {
        if (cw_point_distance_squared(corners[i], best) <= terrain->limit)
            continue;
        struct cw_point ends[] = {cw_circles_cross(pivot, corners[i], terrain->range),
                                  cw_circles_cross(corners[i], pivot, terrain->range)};
        best = ends[cw_point_distance_squared(ends[1], best) <
                    cw_point_distance_squared(ends[0], best)];
    }
    return best;
}

static bool reaches_all(const struct cw_terrain *terrain, struct cw_span group, struct cw_point at)
{
    for (size_t i = 0; i < group.count; i++)
        if (!cw_cover_reaches(terrain->scale, at, terrain->squares[group.items[i]]))
            return false;
    return true;
}

struct cw_point cw_terrain_nearest(const struct cw_terrain *terrain, struct cw_span group,
                                   struct cw_point from)
{
    if (reaches_all(terrain, group, from))
        return from;
    struct cw_square origin = terrain->squares[group.items[0]];
    struct cw_point start = {from.x_m / terrain->scale.square_m - origin.column,
                             from.y_m / terrain->scale.square_m - origin.row};
    struct cw_point best = start;
    CW_SCRATCH points corners = corners_of(terrain, group);
    for (size_t i = 0; i < corners.count; i++)
        if (cw_point_distance_squared(corners.items[i], best) > terrain->limit)
            best = nearest_on_circle(terrain, corners.items, i, start);
    best = to_metres(terrain, group, best);
    return reaches_all(terrain, group, best) ? best : cw_terrain_centre(terrain, group);
}
