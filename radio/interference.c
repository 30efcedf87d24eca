/* A k-d tree of each channel's transmitters, walked as in Barnes and Hut's method, but against a
 * budget for the error instead of an opening angle. */
#include "radio/interference.h"

enum {
    LEAF_SIZE = 6,
    MOST_DEPTH = 64,
    BUDGET_PARTS = 16, /* a group may use one such part of the error that is still allowed */
};

/* The halves of group i are groups 2i and 2i + 1; the whole is group 1. */
struct group {
    size_t first, count;
    struct cw_point centre; /* weighted by power */
    double power_w, radius_m;
    /* Sums of power times products of the offsets from the centre, and times cubed distance. */
    double xx, xy, yy, cubes;
};

struct channel {
    const struct cw_propagation *propagation;
    double noise_w;
    struct cw_transmitter *sources;
    size_t count;
    struct group *groups; /* NULL if every source is summed */
};

static int by_x(const void *left, const void *right)
{
    const struct cw_transmitter *a = left, *b = right;
    return (a->from.at.x_m > b->from.at.x_m) - (a->from.at.x_m < b->from.at.x_m);
}

static int by_y(const void *left, const void *right)
{
    const struct cw_transmitter *a = left, *b = right;
    return (a->from.at.y_m > b->from.at.y_m) - (a->from.at.y_m < b->from.at.y_m);
}

/* Sums up a group, and sorts its sources along its longer side. */
static void describe(struct group *group, struct cw_transmitter *sources)
{
    for (size_t i = 0; i < group->count; i++) {
        group->power_w += sources[i].power_w;
        double share = sources[i].power_w / group->power_w;
        group->centre.x_m += share * (sources[i].from.at.x_m - group->centre.x_m);
        group->centre.y_m += share * (sources[i].from.at.y_m - group->centre.y_m);
    }
    for (size_t i = 0; i < group->count; i++) {
        double x_m = sources[i].from.at.x_m - group->centre.x_m,
               y_m = sources[i].from.at.y_m - group->centre.y_m;
        double distance_m = sqrt(x_m * x_m + y_m * y_m), power_w = sources[i].power_w;
        group->radius_m = fmax(group->radius_m, distance_m);
        group->xx += power_w * x_m * x_m;
        group->xy += power_w * x_m * y_m;
        group->yy += power_w * y_m * y_m;
        group->cubes += power_w * distance_m * distance_m * distance_m;
    }
    cw_sort(sources, group->count, sizeof *sources, group->xx > group->yy ? by_x : by_y);
}

static void build_tree(struct channel *channel)
{
    size_t count = channel->count, room = count + 2;
    struct group *groups = channel->groups = cw_alloc(room, sizeof *groups);
    groups[1].count = count;
    for (size_t i = 1; i < room; i++) {
        struct group *group = &groups[i];
        describe(group, channel->sources + group->first);
        if (group->count <= LEAF_SIZE)
            continue;
        size_t half = group->count / 2;
        groups[2 * i] = (struct group){.first = group->first, .count = half};
        groups[2 * i + 1] =
            (struct group){.first = group->first + half, .count = group->count - half};
    }
}

/* A group's power at a user, by Taylor's series about its centre, where the first order cancels. */
static double estimate_w(const struct channel *channel, const struct group *group,
                         struct cw_point user)
{
    double exponent = channel->propagation->exponent;
    double x_m = user.x_m - group->centre.x_m, y_m = user.y_m - group->centre.y_m;
    double squared = x_m * x_m + y_m * y_m;
    double along =
        (group->xx * x_m * x_m + 2 * group->xy * x_m * y_m + group->yy * y_m * y_m) / squared;
    double second_w = exponent / 2 * ((exponent + 2) * along - group->xx - group->yy) / squared;
    return (group->power_w + second_w) *
           cw_gain_between_places(channel->propagation, group->centre, user);
}

/* The most by which that can be wrong: the third-order remainder. */
static double error_w(const struct channel *channel, const struct group *group,
                      struct cw_point user)
{
    double exponent = channel->propagation->exponent;
    double nearest_m = sqrt(cw_point_distance_squared(group->centre, user)) - group->radius_m;
    if (nearest_m < 1 + group->radius_m)
        return INFINITY;
    return channel->propagation->gain_at_1_m * exponent * (exponent + 1) * (exponent + 2) / 6 *
           group->cubes * pow(nearest_m, -exponent - 3);
}

double cw_interference_w(const struct cw_propagation *propagation,
                         const struct cw_transmitter *transmitters, size_t count, size_t skipped,
                         struct cw_terminal receiver)
{
    struct cw_reception reception = {0};
    for (size_t i = 0; i < count; i++)
        if (i != skipped)
            cw_reception_add(&reception, transmitters[i].power_w *
                                             cw_gain(propagation, transmitters[i].from, receiver));
    return reception.unwanted_w;
}

/* Noise and interference at the user of source `own`. Near groups come first, so that the total,
 * and with it the budget, has grown by the time that the far ones are judged. */
static double unwanted_w(const struct channel *channel, size_t own, struct cw_terminal user)
{
    const struct group *groups = channel->groups;
    double total_w = channel->noise_w, spent_w = 0;
    if (!groups)
        return total_w +
               cw_interference_w(channel->propagation, channel->sources, channel->count, own, user);
    size_t stack[MOST_DEPTH] = {1};
    for (size_t depth = 1; depth > 0;) {
        size_t at = stack[--depth];
        const struct group *group = &groups[at];
        bool holds_own = own >= group->first && own < group->first + group->count;
        double bound_w = holds_own ? INFINITY : error_w(channel, group, user.at);
        if (bound_w * BUDGET_PARTS <= CW_SINR_TOLERANCE * (total_w - spent_w) - spent_w) {
            total_w += estimate_w(channel, group, user.at);
            spent_w += bound_w;
        } else if (group->count <= LEAF_SIZE) {
            total_w +=
                cw_interference_w(channel->propagation, channel->sources + group->first,
                                  group->count, holds_own ? own - group->first : SIZE_MAX, user);
        } else {
            bool second_is_nearer = cw_point_distance_squared(groups[2 * at + 1].centre, user.at) <
                                    cw_point_distance_squared(groups[2 * at].centre, user.at);
            stack[depth++] = 2 * at + !second_is_nearer;
            stack[depth++] = 2 * at + second_is_nearer;
        }
    }
    return total_w;
}

void cw_channel_sinrs(const struct cw_propagation *propagation, double noise_w,
                      struct cw_transmitter *transmitters, size_t count,
                      const struct cw_terminal *receivers, double *sinrs)
{
    struct channel channel = {propagation, noise_w, transmitters, count, NULL};
    if (count > CW_SINR_EXACT_TRANSMITTERS && propagation->model == CW_PROPAGATION_POWER_LAW &&
        cw_gain_follows_distance(propagation))
        build_tree(&channel);
    for (size_t i = 0; i < count; i++) {
        struct cw_transmitter own = transmitters[i];
        if (own.link == CW_NONE)
            continue;
        struct cw_terminal user = receivers[own.link];
        sinrs[own.link] = cw_reception_sinr((struct cw_reception){
            own.power_w * cw_gain(propagation, own.from, user), unwanted_w(&channel, i, user)});
    }
    free(channel.groups);
}
