#include "emulator/scenes/cover/replay.h"

enum {
    MOST_FRAMES = 160,
    LEAST_FRAMES = 8,
    MOST_NUMBERS = 80000, /* in all frames */
    MOST_BLOCKS = 20,     /* each way */
    MOST_RESPONDERS = 200,
    PARTS = 100, /* of a square's side, which is the unit of positions */
};

struct cw_thinned cw_thinned_new(size_t most)
{
    return (struct cw_thinned){.rows = json_array(), .most = most & ~(size_t)1, .stride = 1};
}

bool cw_thinned_wants(struct cw_thinned *series)
{
    if (series->offered++ % series->stride != 0)
        return false;
    if (json_array_size(series->rows) == series->most) {
        for (size_t i = series->most; i > 0; i -= 2)
            json_array_remove(series->rows, i - 1);
        series->stride *= 2;
    }
    return true;
}

void cw_cover_replay_init(struct cw_cover_replay *replay, const struct cw_ground *ground)
{
    const struct cw_disaster *disaster = ground->disaster;
    size_t plots = (size_t)disaster->columns * disaster->rows;
    size_t numbers = 3 * ground->vehicles.count + CW_MIN(plots, (size_t)MOST_BLOCKS * MOST_BLOCKS) +
                     2 * (disaster->busy.count + CW_MIN(disaster->responders, plots) +
                          CW_MIN(disaster->responders, (size_t)MOST_RESPONDERS));
    size_t frames = CW_MIN(MOST_NUMBERS / numbers, (size_t)MOST_FRAMES);
    replay->block = (CW_MAX(disaster->columns, disaster->rows) + MOST_BLOCKS - 1) / MOST_BLOCKS;
    replay->frames = cw_thinned_new(CW_MAX(frames, (size_t)LEAST_FRAMES));
}

void cw_cover_replay_free(struct cw_cover_replay *replay)
{
    json_decref(replay->frames.rows);
}

const char *cw_vehicle_state(const struct cw_vehicle *vehicle)
{
    static const char *const names[CW_DUTIES] = {"wait", "post", "lookout"};
    return vehicle->is_down ? "down" : names[vehicle->duty];
}

static void add_point(json_t *list, const struct cw_ground *ground, struct cw_point at)
{
    double unit_m = ground->disaster->scale.square_m / PARTS;
    json_array_append_new(list, json_integer(llround(at.x_m / unit_m)));
    json_array_append_new(list, json_integer(llround(at.y_m / unit_m)));
}

/* Row by row. What is not quite cleared never rounds to 0. */
static json_t *indices_json(const struct cw_ground *ground, uint32_t block)
{
    const struct cw_disaster *disaster = ground->disaster;
    json_t *indices = json_array();
    for (uint32_t bottom = 0; ground->responders && bottom < disaster->rows; bottom += block)
        for (uint32_t left = 0; left < disaster->columns; left += block) {
            double sum = 0;
            uint32_t count = 0;
            for (uint32_t row = bottom; row < CW_MIN(bottom + block, disaster->rows); row++)
                for (uint32_t x = left; x < CW_MIN(left + block, disaster->columns); x++, count++)
                    sum += cw_responders_index(ground->responders,
                                               (struct cw_square){(int32_t)x, (int32_t)row});
            json_array_append_new(indices, json_integer((json_int_t)ceil(sum / count)));
        }
    return indices;
}

static json_t *frame_json(const struct cw_cover_replay *replay, const struct cw_ground *ground)
{
    json_t *busy = json_array(), *responders = json_array(), *relays = json_array();
    for (size_t i = 0; i < ground->busy.count; i++) {
        json_array_append_new(busy, json_integer(ground->busy.items[i].column));
        json_array_append_new(busy, json_integer(ground->busy.items[i].row));
    }
    for (size_t i = 0; i < CW_MIN(cw_ground_count_working(ground), (size_t)MOST_RESPONDERS); i++)
        add_point(responders, ground, cw_responders_locate(ground->responders, i));
    char states[CW_COVER_MAX_RELAYS + 1] = "";
    for (size_t i = 0; i < ground->vehicles.count; i++) {
        add_point(relays, ground, ground->vehicles.items[i].at);
        states[i] = cw_vehicle_state(&ground->vehicles.items[i])[0];
    }
    return json_pack("{sf so so so so ss}", "t_s", cw_time_to_s(ground->now), "indices",
                     indices_json(ground, replay->block), "busy", busy, "responders", responders,
                     "relays", relays, "states", states);
}

void cw_cover_replay_sample(struct cw_cover_replay *replay, const struct cw_ground *ground)
{
    if (cw_thinned_wants(&replay->frames))
        json_array_append_new(replay->frames.rows, frame_json(replay, ground));
}

json_t *cw_cover_replay_json(const struct cw_cover_replay *replay, const struct cw_ground *ground)
{
    const struct cw_disaster *disaster = ground->disaster;
    json_t *frames = json_copy(replay->frames.rows);
    size_t last = json_array_size(frames) - 1;
    if (cw_json_number(json_array_get(frames, last), "t_s") == cw_time_to_s(ground->now))
        json_array_remove(frames, last);
    json_array_append_new(frames, frame_json(replay, ground));
    return json_pack("{sf sf si si si so}", "square_m", disaster->scale.square_m, "range_m",
                     disaster->scale.range_m, "columns", (int)disaster->columns, "rows",
                     (int)disaster->rows, "block", (int)replay->block, "frames", frames);
}
