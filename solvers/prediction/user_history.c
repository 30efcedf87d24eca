#include "solvers/prediction/user_history.h"

#include <string.h>

static const size_t habit_depths[CW_HABIT_ORDERS] = {0, 1, 2, 4};
static const double habit_fading = 0.95; /* for each later visit to the same relay */
static const double heading_memory_m = 20, most_turn_share = 0.5;

void cw_user_history_free(struct cw_user_history *history)
{
    free(history->route.items);
    *history = (struct cw_user_history){0};
}

static uint64_t relay_before(const struct cw_user_history *history, size_t back)
{
    size_t count = history->route.count;
    return back < count ? history->route.items[count - 1 - back] : CW_NO_RELAY;
}

static void extend_route(struct cw_user_history *history, uint64_t relay)
{
    if (relay_before(history, 0) == relay)
        return;
    if (history->route.count == CW_MAX_ROUTE)
        memmove(history->route.items, history->route.items + 1,
                --history->route.count * sizeof relay);
    CW_PUSH(history->route, relay);
}

/* NULL if it is new and there is no room. */
static struct cw_habit *habit_of(struct cw_visit *visit, uint64_t next)
{
    for (size_t i = 0; i < visit->habit_count; i++)
        if (visit->habits[i].next == next)
            return &visit->habits[i];
    if (visit->habit_count == CW_MAX_HABITS)
        return NULL;
    visit->habits[visit->habit_count].next = next;
    return &visit->habits[visit->habit_count++];
}

static void recall_habits(struct cw_user_history *history)
{
    const uint64_t *route = history->route.items;
    double weight = 1, recency = 1;
    for (size_t next = history->route.count; next-- > 1;) {
        if (route[next - 1] != history->visit.relay || route[next] == CW_NO_RELAY)
            continue;
        struct cw_habit *habit = habit_of(&history->visit, route[next]);
        if (!habit)
            continue;
        size_t depth = 0;
        while (depth < habit_depths[CW_HABIT_ORDERS - 1] && depth + 2 <= next &&
               route[next - 2 - depth] == relay_before(history, depth + 1))
            depth++;
        for (size_t order = 0; order < CW_HABIT_ORDERS; order++)
            habit->counts[order] += depth >= habit_depths[order] ? weight : 0;
        habit->recency += recency;
        weight *= habit_fading;
        recency /= 2;
    }
}

void cw_user_history_open_visit(struct cw_user_history *history)
{
    uint64_t previous = relay_before(history, 1);
    history->visit = (struct cw_visit){
        .relay = relay_before(history, 0),
        .earlier = {previous, previous == CW_NO_RELAY ? CW_NO_RELAY : relay_before(history, 2)},
    };
    recall_habits(history);
}

void cw_user_history_arrive(struct cw_user_history *history, uint64_t previous)
{
    history->has_fix = false;
    if (previous == CW_NO_RELAY || previous == history->visit.relay)
        return;
    extend_route(history, previous);
    cw_user_history_open_visit(history);
}

static void stand(struct cw_user_history *history, double elapsed_s)
{
    struct cw_motion *motion = &history->motion;
    motion->still_s = fmin(motion->still_s + elapsed_s, CW_MAX_STAY_S);
    if (motion->still_s <= 2 * motion->interval_s)
        return;
    motion->velocity = (struct cw_velocity){0};
    cw_gait_watch(&history->gait, motion->velocity, elapsed_s);
}

static void turn(struct cw_velocity *heading, struct cw_velocity velocity, double length_m)
{
    double share = fmin(length_m / (length_m + heading_memory_m), most_turn_share);
    if (heading->x_mps == 0 && heading->y_mps == 0)
        share = 1;
    heading->x_mps += share * (velocity.x_mps - heading->x_mps);
    heading->y_mps += share * (velocity.y_mps - heading->y_mps);
}

static void stride(struct cw_user_history *history, struct cw_point at, double elapsed_s)
{
    struct cw_motion *motion = &history->motion;
    double time_s = fmin(motion->still_s + elapsed_s, CW_JOURNEY_GAP_S);
    /* One long halt or silence must not pass for the usual interval. */
    double interval_s = motion->interval_s > 0 ? fmin(time_s, 3 * motion->interval_s) : time_s;
    time_s = fmax(elapsed_s, interval_s);
    motion->still_s = 0;
    struct cw_velocity velocity = {(at.x_m - motion->at.x_m) / time_s,
                                   (at.y_m - motion->at.y_m) / time_s};
    double speed_mps = hypot(velocity.x_mps, velocity.y_mps);
    if (!(speed_mps <= CW_MAX_SPEED_MPS))
        return;
    if (motion->interval_s == 0) {
        motion->interval_s = interval_s;
        motion->error_m = speed_mps * time_s / 2;
    } else {
        motion->interval_s += (interval_s - motion->interval_s) / 4;
        double miss_m = motion->interval_s * hypot(velocity.x_mps - motion->velocity.x_mps,
                                                   velocity.y_mps - motion->velocity.y_mps);
        motion->error_m += (miss_m - motion->error_m) / 16;
    }
    turn(&motion->heading, velocity, speed_mps * time_s);
    motion->velocity = velocity;
    cw_gait_watch(&history->gait, velocity, time_s);
}

/* When full, drops the fix whose neighbours are closest together for their age. */
static void extend_track(struct cw_visit *visit, const struct cw_motion *motion)
{
    struct cw_motion *track = visit->track;
    if (visit->track_count == CW_MAX_TRACK) {
        size_t dropped = 1;
        double least = INFINITY;
        for (size_t i = 1; i + 1 < CW_MAX_TRACK; i++) {
            double gap = (track[i + 1].stay_s - track[i - 1].stay_s) /
                         sqrt(motion->stay_s - track[i].stay_s + 1);
            if (gap < least) {
                least = gap;
                dropped = i;
            }
        }
        memmove(track + dropped, track + dropped + 1,
                (--visit->track_count - dropped) * sizeof *track);
    }
    track[visit->track_count++] = *motion;
}

void cw_user_history_move(struct cw_user_history *history, uint64_t relay, struct cw_point at,
                          double elapsed_s)
{
    struct cw_motion *motion = &history->motion;
    if (elapsed_s > CW_JOURNEY_GAP_S) {
        /* A blank history keeps the previous relay that it was just told of. */
        if (history->visit.track_count > 0)
            extend_route(history, CW_NO_RELAY);
        motion->velocity = motion->heading = (struct cw_velocity){0};
        motion->still_s = 0;
    } else if (elapsed_s > 0) {
        if (history->has_fix && cw_point_equal(at, motion->at))
            stand(history, elapsed_s);
        else if (history->has_fix)
            stride(history, at, elapsed_s);
        else
            motion->still_s = 0;
        motion->stay_s = fmin(motion->stay_s + elapsed_s, CW_MAX_STAY_S);
    }
    if (elapsed_s > 0)
        cw_gait_pass(&history->gait, elapsed_s);
    motion->outlook = cw_gait_outlook(&history->gait, motion->interval_s);
    motion->at = at;
    history->has_fix = true;
    if (relay_before(history, 0) != relay) {
        extend_route(history, relay);
        cw_user_history_open_visit(history);
    }
    if (history->visit.track_count == 0)
        motion->stay_s = 0;
    extend_track(&history->visit, motion);
}
