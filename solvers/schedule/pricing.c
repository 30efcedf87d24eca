/* The subproblem of column generation, by branch and bound. Jobs are tried dearest first. A slot
 * holds at most one of any jobs that all clash, so covering the prices with such sets bounds it. */
#include "solvers/schedule/frame.h"

struct search {
    struct cw_open_slot *best;
    double best_total;
    double *work_left;
    uint64_t *open;    /* bits by job */
    double *uncovered; /* by place among the candidates */
};

/* Sets each bound to what the candidates from that one on could add at most. */
static void cover(struct search *search, const struct cw_ranked *candidates, size_t count,
                  double *bounds)
{
    const struct cw_frame *frame = search->best->frame;
    double *uncovered = search->uncovered, total = 0;
    for (size_t i = 0; i < count; i++)
        uncovered[i] = candidates[i].key;
    for (size_t i = count; i-- > 0;) {
        double amount = uncovered[i];
        bounds[i] = total += amount;
        if (amount == 0)
            continue;
        *search->work_left -= (double)i;
        memcpy(search->open, frame->clashes + candidates[i].item * frame->words,
               frame->words * sizeof(uint64_t));
        for (size_t k = i; k-- > 0;) {
            uint32_t job = candidates[k].item;
            if (uncovered[k] == 0 || !(search->open[job / 64] >> job % 64 & 1))
                continue;
            uncovered[k] = CW_MAX(uncovered[k] - amount, 0);
            for (size_t word = 0; word < frame->words; word++)
                search->open[word] &= frame->clashes[job * frame->words + word];
        }
    }
}

static void copy_slot(const struct cw_open_slot *from, struct cw_open_slot *to)
{
    CW_RESERVE(to->members, from->members.count + 1);
    for (to->members.count = 0; to->members.count < from->members.count; to->members.count++)
        to->members.items[to->members.count] = from->members.items[to->members.count];
}

/* Channels are alike, so only one unused one is tried, and only that if there are enough for all.
 */
static void choose_channels(const struct cw_open_slot *slot, size_t waiting, uint32_t *first,
                            uint32_t *last)
{
    uint32_t used = 0, channels = slot->frame->graph->settings.channels;
    for (size_t i = 0; i < slot->members.count; i++)
        used = CW_MAX(used, slot->members.items[i].channel + 1);
    *first = used + waiting <= channels ? used : 0;
    *last = CW_MIN(used, channels - 1);
}

/* Returns a bound on what it left unexplored, or 0. Its depth is a slot's size. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static double explore(struct search *search, const struct cw_open_slot *slot, double total,
                      const struct cw_ranked *candidates, size_t count)
{
    if (total > search->best_total) {
        search->best_total = total;
        copy_slot(slot, search->best);
    }
    double *bounds = cw_alloc(count, sizeof *bounds), unexplored = 0;
    CW_SCRATCH struct cw_ranked *next = cw_alloc(count, sizeof *next);
    struct cw_open_slot grown = {.frame = slot->frame};
    cover(search, candidates, count, bounds);
    for (size_t i = 0; i < count && total + bounds[i] > search->best_total; i++) {
        uint32_t job = candidates[i].item, first, last;
        choose_channels(slot, count - i, &first, &last);
        for (uint32_t channel = first; channel <= last && *search->work_left > 0; channel++) {
            if (!cw_slot_admits(slot, job, channel))
                continue;
            copy_slot(slot, &grown);
            cw_slot_add(&grown, job, channel);
            size_t kept = 0;
            for (size_t k = i + 1; k < count; k++)
                if (!cw_frame_clash(slot->frame, job, candidates[k].item) &&
                    cw_slot_find_channel(&grown, candidates[k].item) != CW_NONE)
                    next[kept++] = candidates[k];
            *search->work_left -= 100 + 4.0 * (double)((count - i) * grown.members.count);
            explore(search, &grown, total + candidates[i].key, next, kept);
        }
        if (*search->work_left <= 0) {
            unexplored = total + bounds[i];
            break;
        }
    }
    free(grown.members.items);
    free(bounds);
    return unexplored;
}

double cw_slot_fill_best(struct cw_open_slot *slot, const double *prices, double least,
                         double *work_left)
{
    const struct cw_frame *frame = slot->frame;
    struct search search = {slot, least, work_left, cw_alloc(frame->words, sizeof(uint64_t)),
                            cw_alloc(frame->job_count, sizeof(double))};
    CW_SCRATCH struct cw_ranked *candidates = cw_alloc(frame->job_count, sizeof *candidates);
    size_t count = 0;
    for (uint32_t job = 0; job < frame->job_count; job++)
        if (prices[job] > 0)
            candidates[count++] = (struct cw_ranked){prices[job], job};
    cw_sort_falling(candidates, count);
    double unexplored =
        explore(&search, &(struct cw_open_slot){.frame = frame}, 0, candidates, count);
    free(search.open);
    free(search.uncovered);
    return fmax(search.best_total, unexplored);
}
