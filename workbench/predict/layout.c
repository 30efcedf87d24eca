/* A grid's keys hold column and row. Other keys count from 1: listed relays, then other cells. */
#include "workbench/predict/layout.h"

#include <inttypes.h>

#include "common/id.h"

enum {
    GRID_REACH = 3 /* rings of neighbours */
};

static const int64_t grid_offset = INT64_C(1) << 31;

struct square {
    int64_t column, row;
};

static uint64_t key_of(struct square square)
{
    return (uint64_t)(square.column + grid_offset) << 32 | (uint64_t)(square.row + grid_offset);
}

static struct square square_of(uint64_t key)
{
    return (struct square){(int64_t)(key >> 32) - grid_offset,
                           (int64_t)(key & UINT32_MAX) - grid_offset};
}

static struct cw_point centre_of(struct square square, double grid_m)
{
    return (struct cw_point){(double)square.column * grid_m, (double)square.row * grid_m};
}

static size_t listed(const struct cw_layout *layout)
{
    return layout->relays ? layout->relays->ids.count : 0;
}

uint64_t cw_layout_nearest(const struct cw_layout *layout, struct cw_point at)
{
    if (!cw_point_is_valid(at))
        return CW_NO_RELAY;
    if (layout->grid_m > 0)
        return key_of((struct square){(int64_t)floor(at.x_m / layout->grid_m + 0.5),
                                      (int64_t)floor(at.y_m / layout->grid_m + 0.5)});
    struct cw_kdtree_point found = {0};
    return cw_kdtree_nearest(&layout->tree, at, &found, 1) ? found.position + 1 : CW_NO_RELAY;
}

static void serve_by_cell(struct cw_layout *layout)
{
    const struct cw_trace *trace = layout->trace;
    CW_SCOPED(cw_index) by_id = {0};
    for (uint32_t i = 0; i < listed(layout); i++)
        cw_index_put(&by_id, cw_id_key(layout->relays->ids.items[i]), i);
    for (size_t i = 0; i < trace->fixes.count; i++) {
        uint32_t cell = trace->fixes.items[i].cell;
        if (cell == CW_NONE)
            continue;
        uint32_t relay = cw_index_get(&by_id, cw_id_key(trace->cells.items[cell]));
        layout->serving[i] = 1 + (relay != CW_NONE ? relay : listed(layout) + cell);
    }
}

void cw_layout_open(struct cw_layout *layout)
{
    const struct cw_trace *trace = layout->trace;
    if (layout->relays)
        layout->tree =
            cw_kdtree_of(layout->relays->places.items, listed(layout), sizeof(struct cw_point));
    layout->serving = cw_alloc(trace->fixes.count, sizeof *layout->serving);
    if (layout->by_cell)
        serve_by_cell(layout);
    else
        for (size_t i = 0; i < trace->fixes.count; i++)
            layout->serving[i] = cw_layout_nearest(layout, trace->fixes.items[i].at);
}

void cw_layout_close(struct cw_layout *layout)
{
    free(layout->serving);
    cw_kdtree_free(&layout->tree);
}

static void place_on_grid(double grid_m, struct cw_predictor *predictor)
{
    struct cw_landmark others[(2 * GRID_REACH + 1) * (2 * GRID_REACH + 1)];
    struct square home = square_of(predictor->key);
    size_t count = 0;
    for (int64_t column = -GRID_REACH; column <= GRID_REACH; column++)
        for (int64_t row = -GRID_REACH; row <= GRID_REACH; row++) {
            struct square square = {home.column + column, home.row + row};
            others[count++] = (struct cw_landmark){key_of(square), centre_of(square, grid_m)};
        }
    cw_predictor_place(predictor, centre_of(home, grid_m), others, count);
}

static void place_in_list(const struct cw_layout *layout, struct cw_predictor *predictor)
{
    struct cw_point at = layout->relays->places.items[predictor->key - 1];
    struct cw_kdtree_point found[CW_MAX_NEARBY + 1];
    struct cw_landmark others[CW_MAX_NEARBY + 1];
    size_t count = cw_kdtree_nearest(&layout->tree, at, found, CW_COUNT(found));
    for (size_t i = 0; i < count; i++)
        others[i] = (struct cw_landmark){found[i].position + 1, found[i].at};
    cw_predictor_place(predictor, at, others, count);
}

void cw_layout_place(const struct cw_layout *layout, struct cw_predictor *predictor)
{
    if (layout->grid_m > 0)
        place_on_grid(layout->grid_m, predictor);
    else if (layout->relays && predictor->key <= listed(layout))
        place_in_list(layout, predictor);
}

const char *cw_layout_name(const struct cw_layout *layout, uint64_t key,
                           char room[CW_GRID_NAME_SIZE])
{
    if (key == CW_NO_RELAY)
        return "";
    if (layout->grid_m > 0) {
        struct square square = square_of(key);
        snprintf(room, CW_GRID_NAME_SIZE, "%" PRId32 ":%" PRId32, (int32_t)square.column,
                 (int32_t)square.row);
        return room;
    }
    if (layout->relays && key <= listed(layout))
        return layout->relays->ids.items[key - 1];
    return layout->trace->cells.items[key - 1 - listed(layout)];
}
