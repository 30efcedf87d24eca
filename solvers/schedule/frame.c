#include "solvers/schedule/frame.h"

#define SAFETY (1 - 1e-9) /* of a margin, so that adding in another order changes nothing */

enum {
    CLIQUE_SEEDS = 256
};

static bool clash(const struct cw_link_graph *graph, uint32_t a, uint32_t b)
{
    if (graph->settings.channels > 1)
        return cw_links_share_node(&graph->links[a], &graph->links[b]);
    return cw_link_conflict(graph, a, b) > SAFETY || cw_link_conflict(graph, b, a) > SAFETY;
}

struct cw_frame cw_frame_make(const struct cw_link_graph *graph, const uint64_t *needs)
{
    struct cw_frame frame = {.graph = graph,
                             .links = cw_alloc(graph->link_count, sizeof(uint32_t)),
                             .job_of = cw_alloc(graph->link_count, sizeof(uint32_t)),
                             .needs = cw_alloc(graph->link_count, sizeof(uint64_t))};
    for (uint32_t link = 0; link < graph->link_count; link++)
        if (needs[link] > 0) {
            frame.job_of[link] = frame.job_count;
            frame.needs[frame.job_count] = needs[link];
            frame.links[frame.job_count++] = link;
        }
    frame.words = frame.job_count / 64 + 1;
    frame.clashes = cw_alloc(frame.job_count, frame.words * sizeof(uint64_t));
    for (uint32_t a = 0; a < frame.job_count; a++)
        for (uint32_t b = 0; b <= a; b++)
            if (a == b || clash(graph, frame.links[a], frame.links[b])) {
                frame.clashes[a * frame.words + b / 64] |= UINT64_C(1) << b % 64;
                frame.clashes[b * frame.words + a / 64] |= UINT64_C(1) << a % 64;
            }
    return frame;
}

void cw_frame_free(struct cw_frame *frame)
{
    free(frame->links);
    free(frame->job_of);
    free(frame->needs);
    free(frame->clashes);
}

/* Starts from all the jobs at one node, and adds the neediest that clash with all so far. */
static uint64_t grow_clique(const struct cw_frame *frame, const struct cw_ranked *order,
                            uint32_t node, uint64_t *open)
{
    uint64_t total = 0;
    memset(open, 0xff, frame->words * sizeof *open);
    for (int pass = 0; pass < 2; pass++)
        for (uint32_t i = 0; i < frame->job_count; i++) {
            uint32_t job = order[i].item;
            const struct cw_radio_link *link = &frame->graph->links[frame->links[job]];
            bool is_at_node = link->from == node || link->to == node;
            if (is_at_node != (pass == 0) || !(open[job / 64] >> job % 64 & 1))
                continue;
            total += frame->needs[job];
            for (size_t word = 0; word < frame->words; word++)
                open[word] &= frame->clashes[job * frame->words + word];
        }
    return total;
}

uint64_t cw_frame_clique_bound(const struct cw_frame *frame)
{
    CW_SCRATCH struct cw_ranked *order = cw_alloc(frame->job_count, sizeof *order);
    uint64_t *open = cw_alloc(frame->words, sizeof *open), bound = 0;
    for (uint32_t job = 0; job < frame->job_count; job++)
        order[job] = (struct cw_ranked){(double)frame->needs[job], job};
    cw_sort_falling(order, frame->job_count);
    for (uint32_t i = 0; i < CW_MIN(frame->job_count, CLIQUE_SEEDS); i++)
        for (int end = 0; end < 2; end++) {
            const struct cw_radio_link *link = &frame->graph->links[frame->links[order[i].item]];
            uint64_t total = grow_clique(frame, order, end ? link->to : link->from, open);
            bound = CW_MAX(bound, total);
        }
    free(open);
    return bound;
}

static const struct cw_radio_link *link_of(const struct cw_open_slot *slot, uint32_t job)
{
    return &slot->frame->graph->links[slot->frame->links[job]];
}

static double harm_w(const struct cw_open_slot *slot, uint32_t other, uint32_t victim)
{
    return cw_heard_power_w(slot->frame->graph, link_of(slot, other)->from,
                            link_of(slot, victim)->to);
}

static bool clashes(const struct cw_open_slot *slot, uint32_t job)
{
    for (size_t i = 0; i < slot->members.count; i++)
        if (cw_frame_clash(slot->frame, job, slot->members.items[i].job))
            return true;
    return false;
}

static bool keeps_sinr(const struct cw_open_slot *slot, uint32_t job, uint32_t channel)
{
    double own_w = 0;
    for (size_t i = 0; i < slot->members.count; i++) {
        const struct cw_slot_member *member = &slot->members.items[i];
        if (member->channel != channel)
            continue;
        own_w += harm_w(slot, member->job, job);
        if (member->interference_w + harm_w(slot, job, member->job) >
            SAFETY * link_of(slot, member->job)->margin_w)
            return false;
    }
    return own_w <= SAFETY * link_of(slot, job)->margin_w;
}

bool cw_slot_admits(const struct cw_open_slot *slot, uint32_t job, uint32_t channel)
{
    return !clashes(slot, job) && keeps_sinr(slot, job, channel);
}

uint32_t cw_slot_find_channel(const struct cw_open_slot *slot, uint32_t job)
{
    if (clashes(slot, job))
        return CW_NONE;
    for (uint32_t channel = 0; channel < slot->frame->graph->settings.channels; channel++)
        if (keeps_sinr(slot, job, channel))
            return channel;
    return CW_NONE;
}

void cw_slot_add(struct cw_open_slot *slot, uint32_t job, uint32_t channel)
{
    struct cw_slot_member joiner = {job, channel, 0};
    for (size_t i = 0; i < slot->members.count; i++) {
        struct cw_slot_member *member = &slot->members.items[i];
        if (member->channel == channel) {
            member->interference_w += harm_w(slot, job, member->job);
            joiner.interference_w += harm_w(slot, member->job, job);
        }
    }
    CW_PUSH(slot->members, joiner);
}

void cw_slot_fill(struct cw_open_slot *slot, struct cw_ranked *jobs, size_t count)
{
    cw_sort_falling(jobs, count);
    for (size_t i = 0; i < count; i++) {
        uint32_t channel = cw_slot_find_channel(slot, jobs[i].item);
        if (channel != CW_NONE)
            cw_slot_add(slot, jobs[i].item, channel);
    }
}

struct cw_link_group cw_slot_group(const struct cw_open_slot *slot)
{
    struct cw_link_group group = {0};
    for (size_t i = 0; i < slot->members.count; i++) {
        struct cw_slot_member member = slot->members.items[i];
        CW_PUSH(group.members,
                (struct cw_slot_link){slot->frame->links[member.job], member.channel});
    }
    return group;
}
