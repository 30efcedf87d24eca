/* Positions for what a scenario with measured gains gives none, so that pictures can show it. Each
 * loss suggests a distance. Those without a position start beside what they hear best, and then
 * move to where those distances fit best (stress majorisation). No gain depends on the outcome. */
#include "common/random.h"
#include "emulator/scenario/loader.h"

/* A rule of thumb for indoors: the loss at 1 m, and for each tenfold distance. */
#define LOSS_AT_1_M_DB 40.0
#define LOSS_A_DECADE_DB 35.0
#define SPACING_M 10.0 /* between those that hear nobody */

enum {
    MOST_ROUNDS = 200,
    MOST_VISITS = 20000000, /* of gains, over all rounds */
};

struct spot {
    struct cw_point at; /* NAN until it is placed */
    bool is_given;
    CW_LIST(struct spring {
        uint32_t other;
        double length_m;
    })
    springs;
};

static void attach_springs(const struct cw_gains *gains, struct spot *spots)
{
    for (size_t i = 0; i < gains->given.count; i++) {
        struct cw_given_gain gain = gains->given.items[i];
        double decades = (gain.loss_db - LOSS_AT_1_M_DB) / LOSS_A_DECADE_DB;
        double length_m = pow(10, fmin(fmax(decades, 0), 4));
        CW_PUSH(spots[gain.a].springs, (struct spring){gain.b, length_m});
        CW_PUSH(spots[gain.b].springs, (struct spring){gain.a, length_m});
    }
}

/* Moves a spot to the mean of where its placed neighbours want it. Short springs weigh most. */
static void relax(struct spot *spots, struct spot *spot)
{
    struct cw_point sum = {0, 0};
    double weights = 0;
    for (size_t i = 0; i < spot->springs.count; i++) {
        struct spring spring = spot->springs.items[i];
        struct cw_point other = spots[spring.other].at;
        double apart_m = sqrt(cw_point_distance_squared(spot->at, other));
        if (!(apart_m > 0))
            continue;
        double weight = 1 / (spring.length_m * spring.length_m), scale = spring.length_m / apart_m;
        sum.x_m += weight * (other.x_m + (spot->at.x_m - other.x_m) * scale);
        sum.y_m += weight * (other.y_m + (spot->at.y_m - other.y_m) * scale);
        weights += weight;
    }
    if (weights > 0)
        spot->at = (struct cw_point){sum.x_m / weights, sum.y_m / weights};
}

/* Places all that those in the queue hear, directly or not. */
static void spread(struct spot *spots, cw_positions *queue, struct cw_box *covered)
{
    struct cw_random random = {queue->count};
    for (size_t next = 0; next < queue->count; next++) {
        const struct spot *from = &spots[queue->items[next]];
        cw_box_cover(covered, from->at);
        for (size_t i = 0; i < from->springs.count; i++) {
            struct spring spring = from->springs.items[i];
            struct spot *spot = &spots[spring.other];
            if (!isnan(spot->at.x_m))
                continue;
            double angle = cw_random_between(&random, 0, 2 * M_PI);
            spot->at = (struct cw_point){from->at.x_m + spring.length_m * cos(angle),
                                         from->at.y_m + spring.length_m * sin(angle)};
            relax(spots, spot);
            CW_PUSH(*queue, spring.other);
        }
    }
    queue->count = 0;
}

/* Groups that hear nothing placed stand side by side. */
static void place_first(struct spot *spots, size_t count)
{
    cw_positions queue = {0};
    struct cw_box covered = cw_box_empty();
    for (uint32_t i = 0; i < count; i++)
        if (spots[i].is_given)
            CW_PUSH(queue, i);
    if (queue.count == 0)
        cw_box_cover(&covered, (struct cw_point){-SPACING_M, 0});
    spread(spots, &queue, &covered);
    for (uint32_t i = 0; i < count; i++)
        if (isnan(spots[i].at.x_m)) {
            spots[i].at =
                (struct cw_point){covered.high.x_m + SPACING_M, cw_box_centre(covered).y_m};
            CW_PUSH(queue, i);
            spread(spots, &queue, &covered);
        }
    free(queue.items);
}

static double tidy(double metres)
{
    return fmin(fmax(round(metres * 100) / 100, -CW_MAX_COORDINATE_M), CW_MAX_COORDINATE_M);
}

static struct spot *spot_of(const struct cw_gains *gains, struct spot *spots, const char *id)
{
    return &spots[cw_index_get(&gains->name_of_key, cw_id_key(id))];
}

void cw_layout_fill(const struct cw_gains *gains, const cw_members *members)
{
    size_t count = gains->names.count;
    struct spot *spots = cw_alloc(count, sizeof *spots);
    for (size_t i = members->count; i-- > 0;) {
        const struct cw_scenario_member *member = &members->items[i];
        *spot_of(gains, spots, member->id) =
            (struct spot){.at = *member->at, .is_given = !isnan(member->at->x_m)};
    }
    attach_springs(gains, spots);
    place_first(spots, count);
    size_t rounds = CW_MIN(MOST_ROUNDS, MOST_VISITS / (gains->given.count + 1));
    for (size_t round = 0; round < rounds; round++)
        for (size_t i = 0; i < count; i++)
            if (!spots[i].is_given)
                relax(spots, &spots[i]);
    for (size_t i = 0; i < members->count; i++) {
        struct cw_point *at = members->items[i].at;
        struct cw_point found = spot_of(gains, spots, members->items[i].id)->at;
        *at = (struct cw_point){cw_given_or(at->x_m, tidy(found.x_m)),
                                cw_given_or(at->y_m, tidy(found.y_m))};
    }
    for (size_t i = 0; i < count; i++)
        free(spots[i].springs.items);
    free(spots);
}
