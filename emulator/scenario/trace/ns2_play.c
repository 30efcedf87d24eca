/* Moves nodes as ns-2 does: setdest starts from wherever the node is, and replaces the last. */
#include "emulator/scenario/trace/leg.h"
#include "emulator/scenario/trace/ns2.h"

#define SLOW_STEP_S (CW_TRACE_MAX_GAP_S / 2.0) /* keeps a node on the map */
#define SAME_MOMENT_S 1e-6                     /* generators round their arrivals */
#define LEAST_OVERTIME_S 3600.0

struct player {
    struct cw_trace_builder *builder; /* NULL in a dry run, which adds no fixes */
    double step_s;                    /* between fixes on the move */
    uint32_t user;
    double now_s;
    struct cw_leg leg;
    bool is_present;
};

static int compare_commands(const void *left, const void *right)
{
    const struct cw_ns2_command *a = left, *b = right;
    if (a->user != b->user)
        return a->user < b->user ? -1 : 1;
    if (a->time_s != b->time_s)
        return a->time_s < b->time_s ? -1 : 1;
    return a->order < b->order ? -1 : 1;
}

static struct cw_point place_of(const struct player *player)
{
    return cw_leg_locate(&player->leg, player->now_s);
}

static bool add_fix(const struct player *player, struct cw_error *error)
{
    struct cw_fix fix = {player->now_s, place_of(player), player->user, CW_NONE};
    return !player->builder || !player->is_present ||
           cw_trace_builder_add(player->builder, fix, error);
}

static bool advance(struct player *player, double until_s, struct cw_error *error)
{
    while (player->builder && player->is_present && player->now_s < until_s) {
        double arrival_s = player->leg.end_s, step_s = SLOW_STEP_S, next_s = until_s;
        if (arrival_s > player->now_s + SAME_MOMENT_S) {
            step_s = player->step_s;
            next_s = arrival_s < until_s - SAME_MOMENT_S ? arrival_s : until_s;
        }
        player->now_s = fmin(next_s, (floor(player->now_s / step_s) + 1) * step_s);
        if (!add_fix(player, error))
            return false;
    }
    player->now_s = until_s;
    return true;
}

static void obey(struct player *player, const struct cw_ns2_command *command)
{
    struct cw_point at = place_of(player);
    double now_s = player->now_s;
    if (command->verb == CW_NS2_START || command->verb == CW_NS2_STOP) {
        player->is_present = command->verb == CW_NS2_START;
        return;
    }
    at.x_m = command->verb == CW_NS2_SET_X ? command->to.x_m : at.x_m;
    at.y_m = command->verb == CW_NS2_SET_Y ? command->to.y_m : at.y_m;
    player->leg = (struct cw_leg){at, at, now_s, now_s};
    if (command->verb == CW_NS2_SETDEST && command->speed_mps > 0) {
        player->leg.to = command->to;
        player->leg.end_s += sqrt(cw_point_distance_squared(at, command->to)) / command->speed_mps;
    }
}

/* Plays one node's commands. Those of one instant act together, and so give at most one more fix.
 */
static bool play_node(struct player *player, const struct cw_ns2_command *commands, size_t count,
                      struct cw_error *error)
{
    bool waits_for_start = false;
    for (size_t i = 0; i < count; i++)
        waits_for_start |= commands[i].verb == CW_NS2_START;
    player->is_present = !waits_for_start;
    for (size_t i = 0;;) {
        struct cw_point before = place_of(player);
        bool was_shown = player->is_present && player->now_s > 0;
        for (; i < count && commands[i].time_s <= player->now_s; i++)
            obey(player, &commands[i]);
        if ((!was_shown || !cw_point_equal(before, place_of(player))) && !add_fix(player, error))
            return false;
        if (i == count)
            return true;
        if (!advance(player, commands[i].time_s, error))
            return false;
    }
}

static bool check_placed(const struct cw_trace_builder *builder,
                         const struct cw_ns2_command *commands, size_t count,
                         struct cw_error *error)
{
    bool has_x = false, has_y = false;
    for (size_t i = 0; i < count && commands[i].time_s <= 0; i++) {
        has_x |= commands[i].verb == CW_NS2_SET_X;
        has_y |= commands[i].verb == CW_NS2_SET_Y;
    }
    return (has_x && has_y) ||
           cw_fail(error, CW_BAD_INPUT, "%s:%u: node %s has no place to start from; set its %s",
                   builder->name, commands->line, builder->trace->users.items[commands->user],
                   has_x   ? "Y_"
                   : has_y ? "X_"
                           : "X_ and Y_");
}

static size_t count_own(const struct cw_ns2_command *commands, size_t count)
{
    size_t own = 1;
    while (own < count && commands[own].user == commands->user)
        own++;
    return own;
}

/* When the last node arrives. Random waypoint draws speeds near 0, and those are not waited for. */
static double find_end_s(const struct cw_ns2_command *commands, size_t count)
{
    double command_s = 0, arrival_s = 0;
    for (size_t first = 0, own; first < count; first += own) {
        struct player player = {0};
        own = count_own(commands + first, count - first);
        play_node(&player, commands + first, own, NULL);
        command_s = fmax(command_s, player.now_s);
        arrival_s = player.is_present ? fmax(arrival_s, player.leg.end_s) : arrival_s;
    }
    return fmax(command_s, fmin(arrival_s, command_s + fmax(command_s, LEAST_OVERTIME_S)));
}

bool cw_ns2_play(struct cw_trace_builder *builder, struct cw_ns2_command *commands, size_t count,
                 struct cw_error *error)
{
    cw_sort(commands, count, sizeof *commands, compare_commands);
    double end_s = find_end_s(commands, count);
    for (size_t first = 0, own; first < count; first += own) {
        struct player player = {.builder = builder,
                                .step_s = builder->options->only_turns ? SLOW_STEP_S : 1,
                                .user = commands[first].user};
        own = count_own(commands + first, count - first);
        if (!check_placed(builder, commands + first, own, error))
            return false;
        if (!play_node(&player, commands + first, own, error) || !advance(&player, end_s, error))
            return cw_wrap(error, "%s: played to its end at %g s", builder->name, end_s);
    }
    return true;
}
