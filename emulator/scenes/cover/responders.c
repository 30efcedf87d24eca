#include "emulator/scenes/cover/responders.h"

#include <assert.h>

#include "common/kdtree.h"
#include "common/random.h"

struct plot {
    double index; /* what is left */
    uint32_t heads;
};

struct responder {
    uint32_t post;      /* a position in `plots` */
    cw_time works_from; /* its arrival there */
    struct cw_point from, to;
    cw_time leaves, arrives;
    struct cw_random random;
};

struct cw_responders {
    const struct cw_disaster *disaster;
    struct plot *plots; /* by column, then row */
    struct responder *people;
    cw_squares busy;
    size_t uncleared;
    cw_time now, round, next_round, cleared_at;
};

static uint32_t plot_at(const struct cw_responders *responders, struct cw_square square)
{
    const struct cw_disaster *disaster = responders->disaster;
    if ((uint32_t)square.column >= disaster->columns || (uint32_t)square.row >= disaster->rows)
        return CW_NONE;
    return (uint32_t)square.column * disaster->rows + (uint32_t)square.row;
}

static struct cw_square square_of(const struct cw_responders *responders, uint32_t plot)
{
    uint32_t rows = responders->disaster->rows;
    return (struct cw_square){(int32_t)(plot / rows), (int32_t)(plot % rows)};
}

static struct cw_point draw_waypoint(const struct cw_responders *responders,
                                     struct responder *responder)
{
    struct cw_square square = square_of(responders, responder->post);
    double x = square.column + cw_random_unit(&responder->random);
    double y = square.row + cw_random_unit(&responder->random);
    double side_m = responders->disaster->scale.square_m;
    return (struct cw_point){x * side_m, y * side_m};
}

static void set_out(const struct cw_responders *responders, struct responder *responder,
                    struct cw_point from, cw_time time)
{
    responder->from = from;
    responder->to = draw_waypoint(responders, responder);
    double way_m = cw_point_distance(from, responder->to);
    responder->leaves = time;
    responder->arrives = time + cw_time_from_s(way_m / responders->disaster->speed_mps) + 1;
}

static struct cw_point walk_until(const struct cw_responders *responders,
                                  struct responder *responder, cw_time time)
{
    while (responder->arrives <= time)
        set_out(responders, responder, responder->to, responder->arrives);
    double share =
        (double)(time - responder->leaves) / (double)(responder->arrives - responder->leaves);
    struct cw_point from = responder->from, to = responder->to;
    return cw_point_between(from, to, share);
}

/* The uncleared squares that are fewest steps away: the four neighbours, if any of them is. */
static void find_nearest_work(const struct cw_responders *responders, uint32_t plot,
                              cw_positions *found)
{
    struct cw_square home = square_of(responders, plot);
    found->count = 0;
    for (int32_t steps = 1; found->count == 0; steps++)
        for (int32_t i = 0; i < steps; i++) {
            const int32_t ways[][2] = {
                {steps - i, i}, {-i, steps - i}, {i - steps, -i}, {i, i - steps}};
            for (size_t j = 0; j < CW_COUNT(ways); j++) {
                uint32_t other = plot_at(responders, (struct cw_square){home.column + ways[j][0],
                                                                        home.row + ways[j][1]});
                if (other != CW_NONE && responders->plots[other].index > 0)
                    CW_PUSH(*found, other);
            }
        }
}

/* Eq. 4.2 in whole people: each joins the square that would otherwise take longest. */
static uint32_t neediest(const struct cw_responders *responders, const cw_positions *choices)
{
    uint32_t best = choices->items[0];
    for (size_t i = 1; i < choices->count; i++) {
        const struct plot *a = &responders->plots[choices->items[i]], *b = &responders->plots[best];
        double lead = a->index * b->heads - b->index * a->heads;
        if (lead > 0 || (lead == 0 && a->index > b->index))
            best = choices->items[i];
    }
    return best;
}

static void regroup(struct cw_responders *responders, cw_time time)
{
    CW_SCRATCH cw_positions choices = {0};
    uint32_t searched = CW_NONE;
    for (size_t i = 0; i < responders->disaster->responders; i++) {
        struct responder *responder = &responders->people[i];
        if (responders->plots[responder->post].index > 0)
            continue;
        if (choices.count == 0 || searched != responder->post)
            find_nearest_work(responders, searched = responder->post, &choices);
        struct cw_point at = walk_until(responders, responder, time);
        responders->plots[responder->post].heads--;
        responder->post = neediest(responders, &choices);
        responders->plots[responder->post].heads++;
        set_out(responders, responder, at, time);
        responder->works_from = responder->arrives;
    }
}

static void begin_round(struct cw_responders *responders, cw_time time)
{
    responders->busy.count = 0;
    if (responders->uncleared == 0) {
        responders->cleared_at = time;
        responders->next_round = CW_NEVER;
        return;
    }
    regroup(responders, time);
    CW_SCRATCH cw_positions posts = {0};
    for (size_t i = 0; i < responders->disaster->responders; i++)
        CW_PUSH(posts, responders->people[i].post);
    cw_positions_sort(&posts);
    for (size_t i = 0; i < posts.count; i++)
        CW_PUSH(responders->busy, square_of(responders, posts.items[i]));
    responders->next_round = CW_MIN(time + responders->round, CW_NEVER);
}

/* Eq. 4.1, for those who have arrived. What rounding leaves of an index counts as nothing. */
static void work(struct cw_responders *responders, cw_time time)
{
    double share = responders->disaster->work_per_round;
    for (size_t i = 0; i < responders->disaster->responders; i++) {
        struct plot *plot = &responders->plots[responders->people[i].post];
        if (responders->people[i].works_from > time || plot->index == 0)
            continue;
        plot->index = plot->index > share * (1 + 1e-6) ? plot->index - share : 0;
        responders->uncleared -= plot->index == 0;
    }
}

static double first_index(const struct cw_disaster *disaster, struct cw_square square,
                          struct cw_random *random)
{
    if (disaster->indices.count > 0)
        return disaster->indices.items[square.row].items[square.column];
    double least = disaster->index.items[0],
           most = disaster->index.items[disaster->index.count - 1];
    return least + cw_random_below(random, (uint32_t)(most - least) + 1);
}

struct cw_responders *cw_responders_new(const struct cw_disaster *disaster, uint64_t seed)
{
    assert(disaster->responders > 0);
    struct cw_responders *responders = cw_alloc(1, sizeof *responders);
    uint32_t plots = disaster->columns * disaster->rows;
    *responders = (struct cw_responders){
        .disaster = disaster,
        .plots = cw_alloc(plots, sizeof *responders->plots),
        .people = cw_alloc(disaster->responders, sizeof *responders->people),
        .round = cw_time_from_s(disaster->round_s),
        .cleared_at = CW_NEVER,
    };
    struct cw_random random = cw_random_stream(seed, "catastrophe indices");
    for (uint32_t plot = 0; plot < plots; plot++) {
        responders->plots[plot].index = first_index(disaster, square_of(responders, plot), &random);
        responders->uncleared += responders->plots[plot].index > 0;
    }
    random = cw_random_stream(seed, "responders");
    for (size_t i = 0; i < disaster->responders; i++) {
        struct responder *responder = &responders->people[i];
        responder->random.state = cw_random_next(&random);
        responder->post = plot_at(responders, disaster->start.items[i % disaster->start.count]);
        responders->plots[responder->post].heads++;
        set_out(responders, responder, draw_waypoint(responders, responder), 0);
    }
    begin_round(responders, 0);
    return responders;
}

void cw_responders_free(struct cw_responders *responders)
{
    if (!responders)
        return;
    free(responders->plots);
    free(responders->people);
    free(responders->busy.items);
    free(responders);
}

void cw_responders_advance(struct cw_responders *responders, cw_time time)
{
    assert(time >= responders->now);
    responders->now = time;
    while (responders->next_round <= time && responders->next_round < CW_NEVER) {
        work(responders, responders->next_round);
        begin_round(responders, responders->next_round);
    }
}

cw_time cw_responders_next_round(const struct cw_responders *responders)
{
    return responders->next_round;
}

cw_time cw_responders_cleared_at(const struct cw_responders *responders)
{
    return responders->cleared_at;
}

struct cw_point cw_responders_locate(struct cw_responders *responders, size_t responder)
{
    return walk_until(responders, &responders->people[responder],
                      CW_MIN(responders->now, responders->cleared_at));
}

struct cw_square cw_responders_post(const struct cw_responders *responders, size_t responder)
{
    return square_of(responders, responders->people[responder].post);
}

const cw_squares *cw_responders_busy(const struct cw_responders *responders)
{
    return &responders->busy;
}

double cw_responders_index(const struct cw_responders *responders, struct cw_square square)
{
    uint32_t plot = plot_at(responders, square);
    return plot == CW_NONE ? 0 : responders->plots[plot].index;
}

uint32_t cw_responders_heads(const struct cw_responders *responders, struct cw_square square)
{
    return cw_responders_index(responders, square) > 0
               ? responders->plots[plot_at(responders, square)].heads
               : 0;
}
