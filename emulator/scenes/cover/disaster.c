#include "emulator/scenes/cover/disaster.h"

#define KEY(member, kind) CW_KEY(struct cw_disaster, member, kind)

enum {
    CHAPTER_SIDE = 10,
    CHAPTER_INDEX = 10,
    MOST_SQUARES_A_ROUND = 1000,
};

/* Enough to reach any point of a neighbouring square, as the thesis takes for granted. */
#define SQUARES_A_ROUND 2.5

_Static_assert(sizeof(struct cw_square) == sizeof(int32_t[2]), "a square is read as a tuple");

static const struct cw_field coordinate = {CW_ITEM(int32_t, integer), .least = INT32_MIN,
                                           .most = INT32_MAX};
static const struct cw_field square = {CW_ITEM(struct cw_square, tuple), .item = &coordinate,
                                       .wanted = "[column, row]"};
static const struct cw_field one_index = {CW_ITEM(double, number), .most = 1e6};
static const struct cw_field index_row = {CW_ITEM(cw_catastrophe_indices, list), .item = &one_index,
                                          .least = 1, .most = CW_DISASTER_MAX_SIDE};

static const struct cw_field scale_keys[] = {
    {CW_KEY(struct cw_cover_scale, square_m, number), .least = 1e-6, .most = CW_MAX_COORDINATE_M},
    {CW_KEY(struct cw_cover_scale, range_m, number), .most = 1e18},
    {0},
};

static const struct cw_field busy_keys[] = {
    {KEY(busy, list), .item = &square, .most = CW_DISASTER_MAX_BUSY, .fallback = "[]"},
    {0},
};

static const struct cw_field relief_keys[] = {
    {KEY(responders, integer), .least = 1, .most = CW_DISASTER_MAX_RESPONDERS},
    {KEY(columns, integer), .least = 1, .most = CW_DISASTER_MAX_SIDE, .optional = true},
    {KEY(rows, integer), .least = 1, .most = CW_DISASTER_MAX_SIDE, .optional = true},
    {KEY(start, list), .item = &square, .least = 1, .most = CW_DISASTER_MAX_RESPONDERS,
     .optional = true},
    {KEY(index, list), .item = &one_index, .or_single = true, .least = 1, .most = 2,
     .optional = true, .wanted = "a number, or [least, most]"},
    {KEY(indices, list), .item = &index_row, .least = 1, .most = CW_DISASTER_MAX_SIDE,
     .optional = true},
    {KEY(round_s, number), .least = 0.01, .most = 1e6, .fallback = "60"},
    {KEY(work_per_round, number), .least = 1e-3, .most = 1e6, .fallback = "1"},
    {KEY(speed_mps, number), .above_least = true, .most = 1e15, .optional = true},
    {0},
};

#define SCALE_KEYS CW_INCLUDE(scale_keys, offsetof(struct cw_disaster, scale))
static const struct cw_field still_keys[] = {{SCALE_KEYS}, {CW_INCLUDE(busy_keys, 0)}, {0}};
static const struct cw_field moving_keys[] = {{SCALE_KEYS}, {CW_INCLUDE(relief_keys, 0)}, {0}};
static const struct cw_field all_keys[] = {
    {CW_INCLUDE(still_keys, 0)}, {CW_INCLUDE(relief_keys, 0)}, {0}};

static bool check_indices(const struct cw_place *section, const struct cw_disaster *disaster,
                          struct cw_error *error)
{
    struct cw_place place = cw_place_key(section, "indices");
    if (disaster->index.count > 0)
        return cw_place_fail(&place, error, "cannot stand beside index; leave one of them out");
    if (disaster->indices.count != disaster->rows)
        return cw_place_fail(&place, error, "has %zu rows; it needs %u, as rows says",
                             disaster->indices.count, disaster->rows);
    for (size_t row = 0; row < disaster->rows; row++) {
        struct cw_place item = cw_place_item(&place, row);
        if (disaster->indices.items[row].count != disaster->columns)
            return cw_place_fail(&item, error, "has %zu entries; it needs %u, one for each column",
                                 disaster->indices.items[row].count, disaster->columns);
    }
    return true;
}

static bool check_index(const struct cw_place *section, const struct cw_disaster *disaster,
                        struct cw_error *error)
{
    struct cw_place place = cw_place_key(section, "index");
    const double *ends = disaster->index.items;
    return disaster->index.count == 1 ||
           (ends[0] <= ends[1] && ends[0] == floor(ends[0]) && ends[1] == floor(ends[1])) ||
           cw_place_fail(&place, error, "must be two whole numbers, the lesser first, as [5, 15]");
}

static bool check_start(const struct cw_place *section, const struct cw_disaster *disaster,
                        struct cw_error *error)
{
    struct cw_place place = cw_place_key(section, "start");
    for (size_t i = 0; i < disaster->start.count; i++) {
        struct cw_square at = disaster->start.items[i];
        if ((uint32_t)at.column < disaster->columns && (uint32_t)at.row < disaster->rows)
            continue;
        struct cw_place item = cw_place_item(&place, i);
        return cw_place_fail(&item, error, "lies outside the area, which is [0, 0] to [%u, %u]",
                             disaster->columns - 1, disaster->rows - 1);
    }
    return true;
}

static bool check_speed(const struct cw_place *section, const struct cw_disaster *disaster,
                        struct cw_error *error)
{
    struct cw_place place = cw_place_key(section, "speed_mps");
    double square_a_round = disaster->scale.square_m / disaster->round_s;
    double least = square_a_round / MOST_SQUARES_A_ROUND;
    double most = square_a_round * MOST_SQUARES_A_ROUND;
    return (disaster->speed_mps >= least && disaster->speed_mps <= most) ||
           cw_place_fail(&place, error, "must be from %g to %g, for this square_m and round_s",
                         least, most);
}

static bool settle_relief(const struct cw_place *section, struct cw_disaster *disaster,
                          struct cw_error *error)
{
    bool is_tabled = disaster->indices.count > 0;
    if (disaster->rows == 0)
        disaster->rows = is_tabled ? (uint32_t)disaster->indices.count : CHAPTER_SIDE;
    if (disaster->columns == 0)
        disaster->columns = is_tabled ? (uint32_t)disaster->indices.items[0].count : CHAPTER_SIDE;
    if (!is_tabled && disaster->index.count == 0)
        CW_PUSH(disaster->index, CHAPTER_INDEX);
    if (disaster->start.count == 0)
        CW_PUSH(disaster->start, (struct cw_square){0, 0});
    if (disaster->speed_mps == 0)
        disaster->speed_mps = SQUARES_A_ROUND * disaster->scale.square_m / disaster->round_s;
    return (is_tabled ? check_indices : check_index)(section, disaster, error) &&
           check_start(section, disaster, error) && check_speed(section, disaster, error);
}

static bool read_disaster(const struct cw_field *field, const struct cw_place *place, void *target,
                          struct cw_error *error)
{
    struct cw_disaster *disaster = target;
    if (!cw_schema_check_keys(field->fields, place, error))
        return false;
    disaster->has_busy = cw_place_has(place, "busy");
    for (const struct cw_field *row = relief_keys; row->key; row++)
        if (cw_place_has(place, row->key))
            return cw_schema_read(all_keys, place, target, error) &&
                   settle_relief(place, disaster, error);
    struct cw_place busy = cw_place_key(place, "busy");
    return cw_schema_read(still_keys, place, target, error) &&
           (disaster->has_busy ||
            cw_place_fail(&busy, error,
                          "is missing; list squares, as [[0, 0], [1, 0]], or give responders"));
}

static void write_disaster(const struct cw_field *field, const void *source,
                           struct cw_writer *writer)
{
    const struct cw_disaster *disaster = source;
    if (disaster->responders == 0)
        cw_schema_write(still_keys, source, writer);
    else
        cw_schema_write(disaster->has_busy ? field->fields : moving_keys, source, writer);
}

static void release_disaster(const struct cw_field *field, void *target)
{
    cw_schema_release(field->fields, target);
}

static const struct cw_type cw_type_disaster = {read_disaster, write_disaster, NULL,
                                                release_disaster};

const struct cw_field cw_section_disaster = {"disaster", CW_ITEM(struct cw_disaster, disaster),
                                             .fields = all_keys};
