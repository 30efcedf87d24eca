#include "node/roles/cluster/timetable.h"

#define RETRY_AFTER (5 * CW_SECOND)

enum {
    TRIALS = 32 /* of calls, in a round */
};

/* One way to put a timetable to the scheduler. */
struct attempt {
    const struct cw_timetable *timetable;
    struct cw_random *random; /* for the random scheme; else NULL */
    bool is_trial;            /* of admission: on mean gains and peak rates */
    double *gains;            /* by link, then subcarrier */
};

static double *gains_of(const struct cw_timetable *timetable, bool is_mean)
{
    size_t width = timetable->subcarrier_count;
    double *gains = cw_alloc(timetable->link_count * width, sizeof *gains);
    for (size_t i = 0; i < timetable->link_count; i++) {
        const Cw__Cluster__Request *request = timetable->links[i].request;
        for (size_t n = 0; n < width; n++)
            gains[i * width + n] =
                request->mean_gain_per_w *
                (is_mean ? 1 : cw_cluster_fade(request->fades.data[timetable->subcarriers[n]]));
    }
    return gains;
}

/* Voice calls come first, and then video calls, each in the order of the links. */
static Cw__Cluster__Call *call_of(const struct cw_timetable *timetable, uint32_t position)
{
    uint32_t count = timetable->link_count;
    return position < count ? timetable->links[position].request->voice
                            : timetable->links[position - count].request->video;
}

static struct cw_cluster_link link_of(const struct attempt *attempt, uint32_t position)
{
    const struct cw_timetable *timetable = attempt->timetable;
    const struct cw_cluster_settings *settings = timetable->settings;
    const struct cw_timetable_link *link = &timetable->links[position];
    double traffic_bps = 0;
    for (uint32_t kind = 0; kind < CW_DATA; kind++) {
        const Cw__Cluster__Call *call = call_of(timetable, kind * timetable->link_count + position);
        if (call->admitted)
            traffic_bps +=
                settings->reserve_peak || attempt->is_trial ? call->asked_bps : call->recent_bps;
    }
    return (struct cw_cluster_link){
        .sender = link->sender,
        .receiver = link->receiver,
        .max_power_w = settings->radio.max_power_w,
        .min_rate_bps =
            settings->headroom * cw_cluster_rate_to_carry(&settings->radio, traffic_bps),
        .drop_rate = link->request->drop_rate,
        .gain_to_noise_per_w = &attempt->gains[(size_t)position * timetable->subcarrier_count]};
}

static struct cw_cluster_schedule run(const struct attempt *attempt,
                                      const struct cw_cluster_link *links, uint32_t count,
                                      uint32_t slots)
{
    const struct cw_timetable *timetable = attempt->timetable;
    struct cw_cluster_problem problem = cw_cluster_problem_of(&timetable->settings->radio);
    problem.links = links;
    problem.link_count = count;
    problem.subcarriers = timetable->subcarrier_count;
    problem.slots = slots;
    problem.utility = timetable->settings->utility;
    return attempt->random ? cw_cluster_random(&problem, attempt->random)
                           : cw_cluster_kkt(&problem);
}

/* Adds the even or the odd slot to a schedule. */
static void solve_turn(const struct attempt *attempt, uint32_t slot,
                       struct cw_cluster_schedule *whole)
{
    const struct cw_timetable *timetable = attempt->timetable;
    uint32_t slots = timetable->settings->radio.slots, own_slots = (slots + 1 - slot) / 2;
    struct cw_cluster_link links[CW_CLUSTER_MAX_LINKS];
    uint32_t positions[CW_CLUSTER_MAX_LINKS], count = 0;
    for (uint32_t i = 0; i < timetable->link_count; i++) {
        Cw__Cluster__Request__Turn turn = timetable->links[i].request->turn;
        if (turn == (slot ? CW__CLUSTER__REQUEST__TURN__EVEN : CW__CLUSTER__REQUEST__TURN__ODD))
            continue;
        links[count] = link_of(attempt, i);
        if (turn != CW__CLUSTER__REQUEST__TURN__ANY)
            links[count].min_rate_bps *= (double)slots / own_slots;
        positions[count++] = i;
    }
    if (count == 0)
        return;
    CW_SCOPED(cw_cluster_schedule) part = run(attempt, links, count, 1);
    for (uint32_t i = 0; i < count; i++) {
        for (size_t k = 0; k < part.grants[i].cells.count; k++) {
            struct cw_cluster_cell cell = part.grants[i].cells.items[k];
            cell.slot = slot;
            CW_PUSH(whole->grants[positions[i]].cells, cell);
        }
    }
    whole->short_count += part.short_count;
}

static bool has_relay(const struct cw_timetable *timetable)
{
    for (uint32_t i = 0; i < timetable->link_count; i++)
        for (uint32_t k = 0; k < timetable->link_count; k++)
            if (timetable->links[i].receiver == timetable->links[k].sender)
                return true;
    return false;
}

/* A call waits for its link's next slot, so the period is the shortest of one slot, two and the
 * frame that leaves the fewest links short. No call is admitted on the strength of the last. */
static struct cw_cluster_schedule solve(const struct attempt *attempt, uint32_t *period_slots)
{
    const struct cw_timetable *timetable = attempt->timetable;
    uint32_t slots = timetable->settings->radio.slots, count = timetable->link_count;
    if (timetable->has_border && slots > 1) {
        struct cw_cluster_schedule whole = {.grants = cw_alloc(count, sizeof *whole.grants),
                                            .link_count = count};
        solve_turn(attempt, 0, &whole);
        solve_turn(attempt, 1, &whole);
        *period_slots = 2;
        return whole;
    }
    struct cw_cluster_link links[CW_CLUSTER_MAX_LINKS];
    for (uint32_t i = 0; i < count; i++)
        links[i] = link_of(attempt, i);
    uint32_t second = slots % 2 ? slots : 2, longest = attempt->is_trial ? second : slots;
    uint32_t period = attempt->random ? slots : has_relay(timetable) ? second : 1;
    struct cw_cluster_schedule best = run(attempt, links, count, *period_slots = period);
    while (best.short_count > 0 && period < longest) {
        period = period < second ? second : slots;
        struct cw_cluster_schedule next = run(attempt, links, count, period);
        bool is_better = next.short_count < best.short_count;
        cw_cluster_schedule_free(is_better ? &best : &next);
        if (is_better) {
            best = next;
            *period_slots = period;
        }
    }
    return best;
}

struct cw_cluster_schedule cw_timetable_solve(const struct cw_timetable *timetable,
                                              struct cw_random *random, uint32_t *period_slots)
{
    bool is_random = timetable->settings->scheduler == CW_SCHEDULER_RANDOM;
    struct attempt attempt = {timetable, is_random ? random : NULL, false,
                              gains_of(timetable, is_random)};
    struct cw_cluster_schedule schedule = solve(&attempt, period_slots);
    free(attempt.gains);
    return schedule;
}

static uint32_t count_short(const struct attempt *attempt)
{
    uint32_t period_slots;
    CW_SCOPED(cw_cluster_schedule) schedule = solve(attempt, &period_slots);
    return schedule.short_count;
}

static bool is_waiting(const Cw__Cluster__Call *call)
{
    return call->asked_bps > 0 && !call->admitted;
}

static uint64_t signature_of(const struct cw_timetable *timetable)
{
    uint64_t signature = timetable->subcarrier_count;
    for (uint32_t i = 0; i < CW_DATA * timetable->link_count; i++)
        signature = cw_mix(signature + 1 + is_waiting(call_of(timetable, i)));
    return signature;
}

void cw_timetable_admit(const struct cw_timetable *timetable, struct cw_admission *admission,
                        cw_time now)
{
    uint32_t calls = CW_DATA * timetable->link_count;
    if (!timetable->settings->admission) {
        for (uint32_t i = 0; i < calls; i++)
            call_of(timetable, i)->admitted = call_of(timetable, i)->asked_bps > 0;
        return;
    }
    if (admission->signature != signature_of(timetable) ||
        (admission->next >= calls && now >= admission->retry_at))
        admission->next = 0;
    if (admission->next >= calls)
        return;
    struct attempt attempt = {timetable, NULL, true, gains_of(timetable, true)};
    for (uint32_t trials = 0; admission->next < calls && trials < TRIALS; admission->next++) {
        Cw__Cluster__Call *call = call_of(timetable, admission->next);
        if (is_waiting(call)) {
            call->admitted = true;
            call->admitted = count_short(&attempt) == 0;
            trials++;
        }
    }
    free(attempt.gains);
    admission->signature = signature_of(timetable);
    admission->retry_at = now + RETRY_AFTER;
}
