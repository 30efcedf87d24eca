/* The slots that routes need, and the schedulers that use no programme. */
#include "common/random.h"
#include "solvers/schedule/frame.h"

/* The routing may have used up the time, and a first frame is worth a little more. */
#define FIRST_FRAME_GRACE (CW_SECOND / 2)

enum {
    TURNS = 64 /* a greedy group lasts at most this part of what is left in the busiest place */
};

uint64_t *cw_slots_needed(const struct cw_link_graph *graph, const struct cw_route *routes)
{
    CW_SCRATCH double *packets = cw_alloc(graph->node_count, sizeof *packets);
    CW_SCRATCH double *carried = cw_alloc(graph->link_count, sizeof *carried);
    uint64_t *needs = cw_alloc(graph->link_count, sizeof *needs);
    for (uint32_t node = 0; node < graph->node_count; node++) {
        double bits = cw_demand_bps(graph, node) * graph->settings.period_s;
        packets[node] = fmin(ceil(bits / (8.0 * graph->radio.packet_bytes) * (1 - 1e-12)),
                             CW_MAX_SLOTS_PER_NODE);
    }
    cw_routes_carry(graph, routes, packets, true, carried);
    for (uint32_t link = 0; link < graph->link_count; link++)
        needs[link] = (uint64_t)carried[link];
    return needs;
}

static uint64_t key_of(const struct cw_link_group *group)
{
    uint64_t key = 0;
    for (size_t i = 0; i < group->members.count; i++)
        key += cw_mix(group->members.items[i].link + 1);
    return key;
}

/* Groups of the same links become one, on the channels of the first. */
static void merge_groups(cw_link_groups *groups)
{
    CW_SCOPED(cw_index) seen = {0};
    uint32_t kept = 0;
    for (size_t i = 0; i < groups->count; i++) {
        struct cw_link_group group = groups->items[i];
        uint32_t twin = cw_index_get(&seen, key_of(&group));
        if (twin == CW_NONE) {
            cw_index_put(&seen, key_of(&group), kept);
            groups->items[kept++] = group;
        } else {
            groups->items[twin].slots += group.slots;
            free(group.members.items);
        }
    }
    groups->count = kept;
}

void cw_schedule_append(const struct cw_frame *frame, const struct cw_link_group *group,
                        uint64_t slots, uint64_t *left, struct cw_tdma_schedule *schedule)
{
    while (slots > 0) {
        struct cw_link_group part = {.slots = slots};
        for (size_t i = 0; i < group->members.count; i++) {
            uint64_t wanted = left[frame->job_of[group->members.items[i].link]];
            if (wanted > 0) {
                CW_PUSH(part.members, group->members.items[i]);
                part.slots = CW_MIN(part.slots, wanted);
            }
        }
        if (part.members.count == 0)
            return;
        for (size_t i = 0; i < part.members.count; i++)
            left[frame->job_of[part.members.items[i].link]] -= part.slots;
        slots -= part.slots;
        schedule->length += part.slots;
        CW_PUSH(schedule->groups, part);
    }
}

/* Adds to the pressure on every job that clashes with this one. */
static void press(const struct cw_frame *frame, uint32_t job, double amount, double *pressure)
{
    for (size_t word = 0; word < frame->words; word++)
        for (uint64_t bits = frame->clashes[job * frame->words + word]; bits; bits &= bits - 1)
            pressure[word * 64 + (size_t)__builtin_ctzll(bits)] += amount;
}

static void take_turns(const struct cw_frame *frame, uint64_t *left,
                       struct cw_tdma_schedule *schedule)
{
    for (uint32_t job = 0; job < frame->job_count; job++) {
        struct cw_slot_link alone = {frame->links[job], 0};
        cw_schedule_append(frame, &(struct cw_link_group){.members = {&alone, 1, 1}}, left[job],
                           left, schedule);
    }
}

void cw_schedule_greedily(const struct cw_frame *frame, uint64_t *left, struct cw_deadline cutoff,
                          struct cw_tdma_schedule *schedule)
{
    CW_SCRATCH double *pressure = cw_alloc(frame->job_count, sizeof *pressure);
    CW_SCRATCH struct cw_ranked *waiting = cw_alloc(frame->job_count, sizeof *waiting);
    struct cw_open_slot slot = {.frame = frame};
    for (uint32_t job = 0; job < frame->job_count; job++)
        if (left[job] > 0)
            press(frame, job, (double)left[job], pressure);
    for (;;) {
        size_t count = slot.members.count = 0;
        for (uint32_t job = 0; job < frame->job_count; job++)
            if (left[job] > 0)
                waiting[count++] = (struct cw_ranked){pressure[job], job};
        if (count == 0)
            break;
        if (cw_deadline_has_passed(cutoff)) {
            take_turns(frame, left, schedule);
            schedule->stopped = true;
            break;
        }
        cw_slot_fill(&slot, waiting, count);
        uint64_t slots = 1 + (uint64_t)waiting[0].key / TURNS;
        for (size_t i = 0; i < slot.members.count; i++)
            slots = CW_MIN(slots, left[slot.members.items[i].job]);
        for (size_t i = 0; i < slot.members.count; i++)
            press(frame, slot.members.items[i].job, -(double)slots, pressure);
        struct cw_link_group group = cw_slot_group(&slot);
        cw_schedule_append(frame, &group, slots, left, schedule);
        free(group.members.items);
    }
    free(slot.members.items);
}

struct cw_tdma_schedule cw_tdma_schedule(enum cw_scheduler scheduler,
                                         const struct cw_routing_request *request,
                                         const uint64_t *needs)
{
    CW_SCOPED(cw_frame) frame = cw_frame_make(request->graph, needs);
    struct cw_tdma_schedule schedule = {.bound = cw_frame_clique_bound(&frame)};
    CW_SCRATCH uint64_t *left = cw_clone(frame.needs, frame.job_count, sizeof *left);
    if (scheduler == CW_SCHEDULER_TDMA)
        take_turns(&frame, left, &schedule);
    struct cw_deadline cutoff = request->deadline;
    cutoff.at += FIRST_FRAME_GRACE;
    cw_schedule_greedily(&frame, left, cutoff, &schedule);
    if (scheduler == CW_SCHEDULER_COLUMNS)
        cw_schedule_improve(&frame, request, &schedule);
    merge_groups(&schedule.groups);
    return schedule;
}

void cw_tdma_schedule_free(struct cw_tdma_schedule *schedule)
{
    for (size_t i = 0; i < schedule->groups.count; i++)
        free(schedule->groups.items[i].members.items);
    free(schedule->groups.items);
    *schedule = (struct cw_tdma_schedule){0};
}
