#include "workbench/predict/replay.h"

#include <string.h>

#include "workbench/predict/baselines.h"

/* Neighbours' positions are most of a little-used relay's memory, and are cheap to work out again.
 */
enum {
    MAX_PLACED = 4096
};

const char *const cw_guesser_names[CW_GUESSERS] = {"hsmm", "markov1", "markov2", "line"};

struct user {
    struct cw_user_history history;
    struct cw_markov markov;
    struct cw_line_predictor line;
    double time_s;
};

/* A user is in memory from its first fix to its last. */
struct seat {
    struct user *user;
    size_t fixes_left;
};

struct handover {
    const char *user;
    size_t fix;
    struct cw_visit visit;
    uint64_t next;
};

struct cw_replay {
    const struct cw_layout *layout;
    size_t next_fix;
    struct seat *seats;
    CW_LIST(struct cw_predictor *) relays;
    struct cw_index relay_index;
    struct cw_predictor *placed[MAX_PLACED]; /* a ring */
    size_t placements;
    CW_LIST(struct handover) handovers; /* of this instant, yet to be learnt */
};

struct cw_replay *cw_replay_new(const struct cw_layout *layout)
{
    const struct cw_trace *trace = layout->trace;
    struct cw_replay *replay = cw_alloc(1, sizeof *replay);
    replay->layout = layout;
    replay->seats = cw_alloc(trace->users.count, sizeof *replay->seats);
    for (size_t i = 0; i < trace->fixes.count; i++)
        replay->seats[trace->fixes.items[i].user].fixes_left++;
    return replay;
}

static void vacate(struct seat *seat)
{
    if (!seat->user)
        return;
    cw_user_history_free(&seat->user->history);
    cw_markov_free(&seat->user->markov);
    free(seat->user);
    seat->user = NULL;
}

void cw_replay_free(struct cw_replay *replay)
{
    for (size_t i = 0; i < replay->layout->trace->users.count; i++)
        vacate(&replay->seats[i]);
    for (size_t i = 0; i < replay->relays.count; i++) {
        cw_predictor_free(replay->relays.items[i]);
        free(replay->relays.items[i]);
    }
    cw_index_free(&replay->relay_index);
    free(replay->relays.items);
    free(replay->handovers.items);
    free(replay->seats);
    free(replay);
}

size_t cw_replay_relay_count(const struct cw_replay *replay)
{
    return replay->relays.count;
}

static struct cw_predictor *relay_of(struct cw_replay *replay, uint64_t key)
{
    uint32_t position = cw_index_get(&replay->relay_index, key);
    if (position == CW_NONE) {
        position = (uint32_t)replay->relays.count;
        cw_index_put(&replay->relay_index, key, position);
        CW_PUSH(replay->relays, cw_alloc(1, sizeof(struct cw_predictor)));
        cw_predictor_init(replay->relays.items[position], key);
    }
    struct cw_predictor *relay = replay->relays.items[position];
    if (relay->nearby.count > 0)
        return relay;
    cw_layout_place(replay->layout, relay);
    if (relay->nearby.count > 0) {
        struct cw_predictor **oldest = &replay->placed[replay->placements++ % MAX_PLACED];
        if (*oldest)
            cw_predictor_place(*oldest, (*oldest)->at, NULL, 0);
        *oldest = relay;
    }
    return relay;
}

static int compare_handovers(const void *left, const void *right)
{
    const struct handover *a = left, *b = right;
    int order = strcmp(a->user, b->user);
    return order ? order : (a->fix > b->fix) - (a->fix < b->fix);
}

static void learn_handovers(struct cw_replay *replay)
{
    struct handover *handovers = replay->handovers.items;
    cw_sort(handovers, replay->handovers.count, sizeof *handovers, compare_handovers);
    for (size_t i = 0; i < replay->handovers.count; i++)
        cw_predictor_learn(relay_of(replay, handovers[i].visit.relay), &handovers[i].visit,
                           handovers[i].next);
    replay->handovers.count = 0;
}

static void guess(struct cw_replay *replay, struct seat *seat, struct cw_replay_row *row)
{
    const struct cw_layout *layout = replay->layout;
    const struct cw_fix *fix = &layout->trace->fixes.items[row->fix];
    uint64_t key = layout->serving[row->fix];
    if (!seat->user) {
        seat->user = cw_alloc(1, sizeof *seat->user);
        seat->user->time_s = fix->time_s;
    }
    struct user *user = seat->user;
    double elapsed_s = fix->time_s - user->time_s;
    user->time_s = fix->time_s;
    const struct cw_visit *visit = &user->history.visit;
    if (visit->relay != CW_NO_RELAY && visit->relay != key && elapsed_s <= CW_JOURNEY_GAP_S)
        CW_PUSH(replay->handovers,
                (struct handover){layout->trace->users.items[fix->user], row->fix, *visit, key});
    row->predictor = relay_of(replay, key);
    row->history = &user->history;
    row->guesses[CW_GUESSER_HSMM] =
        cw_predictor_observe(row->predictor, &user->history, fix->at, elapsed_s);
    cw_markov_move(&user->markov, key, elapsed_s);
    row->guesses[CW_GUESSER_ORDER_1].relay = cw_markov_guess(&user->markov, 1);
    row->guesses[CW_GUESSER_ORDER_2].relay = cw_markov_guess(&user->markov, 2);
    cw_line_predictor_move(&user->line, fix->at, elapsed_s);
    row->guesses[CW_GUESSER_LINE] = cw_line_predictor_guess(&user->line, layout, row->predictor);
}

bool cw_replay_next(struct cw_replay *replay, struct cw_replay_row *row)
{
    const struct cw_trace *trace = replay->layout->trace;
    if (replay->next_fix == trace->fixes.count)
        return false;
    *row = (struct cw_replay_row){.fix = replay->next_fix++};
    const struct cw_fix *fix = &trace->fixes.items[row->fix];
    if (row->fix > 0 && replay->seats[fix[-1].user].fixes_left == 0)
        vacate(&replay->seats[fix[-1].user]);
    if (row->fix > 0 && fix->time_s > fix[-1].time_s)
        learn_handovers(replay);
    replay->seats[fix->user].fixes_left--;
    if (replay->layout->serving[row->fix] != CW_NO_RELAY)
        guess(replay, &replay->seats[fix->user], row);
    return true;
}
