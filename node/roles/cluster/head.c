#include "node/roles/cluster/head.h"

#include <string.h>

#include "common/number.h"

enum {
    POLL_SUBJECT = 1,
    BEACON_SUBJECT = 2,
    LONG_SOLVE = 128, /* respondents times subcarriers */
};

void cw_head_resign(struct cw_head *head)
{
    for (size_t i = 0; i < head->respondents.count; i++)
        free(head->respondents.items[i].answer.items);
    free(head->respondents.items);
    *head = (struct cw_head){
        .life = head->life, .jobs = head->jobs, .random = head->random, .serial = head->serial};
}

static bool is_sound(const Cw__Cluster__Answer *answer, const struct cw_seats *seats, uint64_t from)
{
    uint32_t subcarriers = seats->settings->radio.subcarriers;
    bool is_sound = answer && answer->polled && answer->answered &&
                    answer->n_requests <= CW_CLUSTER_MAX_LOADS &&
                    cw_band_decode(cw_wire_bytes(answer->lent), subcarriers, &(struct cw_band){0});
    for (size_t i = 0; is_sound && i < answer->n_requests; i++) {
        const Cw__Cluster__Request *request = answer->requests[i];
        is_sound =
            cw_id_is_valid(request->to) && cw_id_key(request->to) != from && request->voice &&
            cw_cluster_call_is_sound(request->voice) && request->video &&
            cw_cluster_call_is_sound(request->video) && cw_cluster_is_amount(request->drop_rate) &&
            cw_cluster_is_amount(request->mean_gain_per_w) && request->fades.len == subcarriers &&
            (uint32_t)request->turn <= CW__CLUSTER__REQUEST__TURN__ODD;
    }
    return is_sound;
}

static struct cw_respondent *respondent_of(struct cw_head *head, uint64_t key)
{
    size_t at = 0;
    while (at < head->respondents.count && head->respondents.items[at].key < key)
        at++;
    if (at == head->respondents.count || head->respondents.items[at].key != key) {
        CW_RESERVE(head->respondents, head->respondents.count + 1);
        struct cw_respondent *place = &head->respondents.items[at];
        memmove(place + 1, place, (head->respondents.count++ - at) * sizeof *place);
        *place = (struct cw_respondent){.key = key, .polled_at = -1};
    }
    return &head->respondents.items[at];
}

static bool is_fellow(const struct cw_seats *seats, uint64_t key)
{
    const struct cw_seat *seat = cw_seats_find(seats, key);
    return seat && cw_seats_is_fellow(seats, seat);
}

void cw_head_hear(struct cw_head *head, const struct cw_seats *seats, uint64_t from,
                  struct cw_bytes bytes, cw_time now)
{
    CW_SCOPED_ARENA(arena);
    const Cw__Cluster__Answer *answer =
        cw_wire_decode(&arena, &cw__cluster__answer__descriptor, bytes);
    if (head->is_in_office && is_fellow(seats, from) && is_sound(answer, seats, from) &&
        answer->polled->life == head->life && answer->polled->time_us >= (uint64_t)head->since &&
        answer->polled->time_us <= (uint64_t)head->polled_at) {
        struct cw_respondent *respondent = respondent_of(head, from);
        if ((cw_time)answer->polled->time_us > respondent->polled_at) {
            respondent->polled_at = (cw_time)answer->polled->time_us;
            respondent->heard_at = now;
            CW_RESERVE(respondent->answer, bytes.size);
            memcpy(respondent->answer.items, bytes.data, respondent->answer.count = bytes.size);
            head->awaited -= head->awaited > 0 && respondent->polled_at == head->polled_at;
        }
    }
}

static void poll_members(struct cw_head *head, const struct cw_seats *seats, cw_time now)
{
    cw_time period = cw_time_from_ms(seats->settings->poll_ms);
    Cw__Cluster__Stamp polled = CW__CLUSTER__STAMP__INIT;
    Cw__Cluster__Point centre = CW__CLUSTER__POINT__INIT;
    Cw__Cluster__Poll poll = CW__CLUSTER__POLL__INIT;
    Cw__Cluster__Order order = CW__CLUSTER__ORDER__INIT;
    polled.life = head->life;
    polled.time_us = (uint64_t)now;
    centre.x_m = seats->own.centre.x_m;
    centre.y_m = seats->own.centre.y_m;
    poll.polled = &polled;
    poll.centre = &centre;
    order.poll = &poll;
    head->polled_at = now;
    head->poll_at = now + period;
    head->beacon_at = now + period / 2;
    head->awaited = 0;
    for (size_t i = 0; i < seats->near.count; i++) {
        const struct cw_seat *seat = seats->near.items[i];
        if (cw_seats_is_fellow(seats, seat) &&
            (seat->receiver_count > 0 || !cw_band_is_empty(seat->held))) {
            cw_mesh_send_about(seats->mesh, seat->entry, seats->first_kind + CW_TOPIC_ORDER,
                               POLL_SUBJECT, &order.base);
            head->awaited++;
        }
    }
}

static void forget_the_stale(struct cw_head *head, const struct cw_seats *seats, cw_time now)
{
    size_t kept = 0;
    for (size_t i = 0; i < head->respondents.count; i++) {
        struct cw_respondent respondent = head->respondents.items[i];
        if (is_fellow(seats, respondent.key) &&
            now - respondent.heard_at < cw_cluster_lease(seats->settings))
            head->respondents.items[kept++] = respondent;
        else
            free(respondent.answer.items);
    }
    head->respondents.count = kept;
}

/* What one round of beacons is made from. */
struct round {
    struct cw_job job;
    struct cw_cluster_settings
        settings; /* these three are copies, so that the job shares nothing */
    struct cw_admission admission;
    struct cw_random random;
    cw_time now;
    struct cw_arena arena;
    struct cw_timetable timetable;
    const Cw__Cluster__Answer **answers; /* by respondent */
    cw_time lent_until;                  /* the earliest end of the loans in use */
    struct cw_cluster_schedule schedule;
    uint32_t period_slots;
};

static uint32_t number_of(struct cw_index *numbers, uint64_t key)
{
    if (cw_index_get(numbers, key) == CW_NONE)
        cw_index_put(numbers, key, (uint32_t)numbers->count);
    return cw_index_get(numbers, key);
}

/* A loan that is half over is left out, or it would cut every member's schedule short. */
static void gather(const struct cw_head *head, struct round *round, cw_time now)
{
    struct cw_timetable *timetable = &round->timetable;
    cw_time lease = cw_cluster_lease(timetable->settings);
    struct cw_band pool = {0}, lent;
    CW_SCOPED(cw_index) numbers = {0};
    round->answers = cw_arena_take(&round->arena, head->respondents.count, sizeof *round->answers);
    for (size_t i = 0; i < head->respondents.count; i++) {
        const struct cw_respondent *respondent = &head->respondents.items[i];
        const Cw__Cluster__Answer *answer = round->answers[i] =
            cw_wire_decode(&round->arena, &cw__cluster__answer__descriptor,
                           (struct cw_bytes){respondent->answer.items, respondent->answer.count});
        if (!answer)
            continue;
        cw_band_decode(cw_wire_bytes(answer->lent), CW_BAND_SIZE, &lent);
        if (!cw_band_is_empty(lent) && now - respondent->polled_at <= lease / 2) {
            pool = cw_band_either(pool, lent);
            cw_time_lower(&round->lent_until, respondent->polled_at + lease);
        }
        timetable->has_border |= answer->border != 0;
        for (size_t k = 0; k < answer->n_requests && timetable->link_count < CW_CLUSTER_MAX_LINKS;
             k++) {
            uint32_t sender = number_of(&numbers, respondent->key);
            timetable->links[timetable->link_count++] = (struct cw_timetable_link){
                sender, number_of(&numbers, cw_id_key(answer->requests[k]->to)),
                answer->requests[k]};
        }
    }
    timetable->subcarrier_count = cw_band_list(pool, timetable->subcarriers);
}

/* Rounded down to four digits, which keeps a node within its limit and the journal short. */
static float milliwatts(double power_w)
{
    double unit = cw_number_digit_unit(power_w, 4);
    return (float)(1e3 * unit * floor(power_w / unit));
}

static Cw__Cluster__Link *link_of(struct round *round, uint32_t position)
{
    struct cw_arena *arena = &round->arena;
    const Cw__Cluster__Request *request = round->timetable.links[position].request;
    const struct cw_cluster_grant *grant = &round->schedule.grants[position];
    Cw__Cluster__Link *link = cw_arena_take(arena, 1, sizeof *link);
    cw__cluster__link__init(link);
    link->to = request->to;
    link->voice = request->voice->admitted;
    link->video = request->video->admitted;
    link->slots = cw_arena_take(arena, round->period_slots, sizeof *link->slots);
    uint32_t *subcarriers = cw_arena_take(arena, grant->cells.count, sizeof *subcarriers);
    float *powers_mw = cw_arena_take(arena, grant->cells.count, sizeof *powers_mw);
    Cw__Cluster__Link__Slot *slot = NULL;
    for (size_t k = 0; k < grant->cells.count; k++) {
        struct cw_cluster_cell cell = grant->cells.items[k];
        if (!(cell.power_w > 1e-30))
            continue;
        if (!slot || slot->slot != cell.slot) {
            slot = link->slots[link->n_slots++] = cw_arena_take(arena, 1, sizeof *slot);
            cw__cluster__link__slot__init(slot);
            slot->slot = cell.slot;
            slot->subcarriers = &subcarriers[k];
            slot->powers_mw = &powers_mw[k];
        }
        slot->subcarriers[slot->n_subcarriers++] = round->timetable.subcarriers[cell.subcarrier];
        slot->powers_mw[slot->n_powers_mw++] = milliwatts(cell.power_w);
    }
    return link;
}

/* The member answered before it was heard, so its schedule ends before the loans do. The margin is
 * for clocks that run up to 1% apart, and for the slot that is under way. */
static uint64_t validity(const struct round *round, const struct cw_respondent *respondent)
{
    if (round->timetable.subcarrier_count == 0)
        return 0;
    const struct cw_cluster_settings *settings = round->timetable.settings;
    cw_time margin = cw_cluster_lease(settings) / 25 + cw_cluster_slot_length(&settings->radio);
    return (uint64_t)CW_MAX(round->lent_until - respondent->heard_at - margin, 0);
}

static void solve_round(struct cw_job *job)
{
    struct round *round = (struct round *)job;
    if (round->timetable.subcarrier_count > 0)
        cw_timetable_admit(&round->timetable, &round->admission, round->now);
    round->schedule = cw_timetable_solve(&round->timetable, &round->random, &round->period_slots);
}

static void release_round(struct cw_job *job)
{
    struct round *round = (struct round *)job;
    cw_cluster_schedule_free(&round->schedule);
    cw_arena_close(&round->arena);
    free(round);
}

struct question {
    const struct cw_head *head;
    const struct cw_cluster_settings *settings;
    cw_time now;
};

static struct cw_job *pose_round(void *context)
{
    const struct question *question = context;
    struct round *round = cw_alloc(1, sizeof *round);
    round->job = (struct cw_job){.run = solve_round, .release = release_round};
    round->settings = *question->settings;
    round->admission = question->head->admission;
    round->random = question->head->random;
    round->now = question->now;
    round->timetable.settings = &round->settings;
    round->lent_until = CW_NEVER;
    cw_arena_open(&round->arena);
    gather(question->head, round, question->now);
    return &round->job;
}

/* False while a job is out. A round is good only for the very answers that it was made from. */
static bool send_beacons(struct cw_head *head, const struct cw_seats *seats, cw_time now)
{
    forget_the_stale(head, seats, now);
    uint64_t hash = cw_mix((uint64_t)head->polled_at);
    for (size_t i = 0; i < head->respondents.count; i++)
        hash = cw_mix(hash ^ head->respondents.items[i].key) +
               (uint64_t)head->respondents.items[i].polled_at;
    bool is_long = head->respondents.count * seats->settings->radio.subcarriers >= LONG_SOLVE;
    struct round *round = (struct round *)cw_job_solve(
        head->jobs, is_long, hash, pose_round, &(struct question){head, seats->settings, now});
    if (!round)
        return false;
    head->admission = round->admission;
    head->random = round->random;
    head->serial++;
    uint32_t position = 0;
    for (size_t i = 0; i < head->respondents.count; i++) {
        const struct cw_respondent *respondent = &head->respondents.items[i];
        const Cw__Cluster__Answer *answer = round->answers[i];
        if (!answer || answer->n_requests == 0)
            continue;
        Cw__Cluster__Link *links[CW_CLUSTER_MAX_LOADS];
        Cw__Cluster__Beacon beacon = CW__CLUSTER__BEACON__INIT;
        Cw__Cluster__Order order = CW__CLUSTER__ORDER__INIT;
        beacon.answered = answer->answered;
        beacon.valid_us = validity(round, respondent);
        beacon.serial = head->serial;
        beacon.period_slots = round->period_slots;
        beacon.links = links;
        while (beacon.n_links < answer->n_requests && position < round->timetable.link_count)
            links[beacon.n_links++] = link_of(round, position++);
        order.beacon = &beacon;
        cw_mesh_send_about(seats->mesh, cw_seats_find(seats, respondent->key)->entry,
                           seats->first_kind + CW_TOPIC_ORDER, BEACON_SUBJECT, &order.base);
    }
    release_round(&round->job);
    head->beacon_at = CW_NEVER;
    return true;
}

cw_time cw_head_update(struct cw_head *head, const struct cw_seats *seats, cw_time now)
{
    if (!head->is_in_office) {
        head->is_in_office = true;
        head->since = head->poll_at = now;
        head->beacon_at = CW_NEVER;
    }
    if (head->beacon_at != CW_NEVER && (head->awaited == 0 || now >= head->beacon_at) &&
        !send_beacons(head, seats, now))
        return CW_NEVER; /* another poll would only outdate the job */
    if (now >= head->poll_at)
        poll_members(head, seats, now);
    return CW_MIN(head->poll_at, head->beacon_at);
}
