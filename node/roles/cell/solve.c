#include "node/roles/cell/solve.h"

#include <string.h>

enum {
    LONG_SOLVE = 1 << 18 /* users, times channels, times cells; see docs/design/architecture.md */
};

/* A question with copies of all that it points to. Cell 0 is the own one, and rival i is cell i
 * + 1. */
struct cell_job {
    struct cw_job job;
    struct cw_cell_question question;
    struct cw_spectrum spectrum;
    struct cw_neighbourhood neighbourhood;
    struct cw_arena arena;
    struct cw_cell *cells;
    struct cw_rival *rivals;
    cw_links *links;
    double gain_bps;
};

static double answer(const struct cw_cell_question *question, cw_links *links)
{
    return question->find_move ? question->find_move(question->request.neighbourhood, links)
                               : cw_move_joint(&question->request, links);
}

static void run(struct cw_job *base)
{
    struct cell_job *job = (struct cell_job *)base;
    for (size_t i = 0; i < job->neighbourhood.rival_count; i++)
        cw_rival_init(&job->rivals[i], &job->spectrum, job->cells, &job->cells[i + 1]);
    job->gain_bps = answer(&job->question, job->links);
}

static void release(struct cw_job *base)
{
    struct cell_job *job = (struct cell_job *)base;
    for (size_t i = 0; i <= job->neighbourhood.rival_count; i++) {
        cw_rival_free(&job->rivals[i]);
        cw_cell_free(&job->cells[i]);
        free(job->links[i].items);
    }
    free(job->rivals);
    free(job->cells);
    free(job->links);
    cw_arena_close(&job->arena);
    free(job);
}

static void copy_cell(const struct cw_spectrum *spectrum, struct cw_cell *to,
                      const struct cw_cell *from)
{
    *to = *from;
    to->users.items = cw_clone(from->users.items, from->users.count, sizeof *to->users.items);
    to->users.capacity = from->users.count;
    to->ceilings = cw_clone(from->ceilings, spectrum->channels, sizeof *to->ceilings);
    to->jammed = cw_clone(from->jammed, cw_cell_jammed_bytes(spectrum, from->users.count), 1);
    to->measured.items =
        cw_clone(from->measured.items, from->measured.count, sizeof *to->measured.items);
    to->measured.capacity = from->measured.count;
    to->links = (cw_links){0};
    cw_links_copy(&to->links, &from->links);
}

static struct cw_job *pose(void *context)
{
    const struct cw_cell_question *question = context;
    const struct cw_neighbourhood *given = question->request.neighbourhood;
    size_t count = given->rival_count;
    struct cell_job *job = cw_alloc(1, sizeof *job);
    job->job = (struct cw_job){.run = run, .release = release};
    job->question = *question;
    job->spectrum = *given->spectrum;
    job->cells = cw_alloc(1 + count, sizeof *job->cells);
    job->rivals = cw_alloc(1 + count, sizeof *job->rivals);
    job->links = cw_alloc(1 + count, sizeof *job->links);
    job->neighbourhood = (struct cw_neighbourhood){&job->spectrum, job->cells, job->rivals, count};
    cw_arena_open(&job->arena);
    const uint32_t **rooms = cw_arena_take(&job->arena, count, sizeof *rooms);
    copy_cell(&job->spectrum, job->cells, given->own);
    for (size_t i = 0; i < count; i++) {
        copy_cell(&job->spectrum, &job->cells[i + 1], given->rivals[i].cell);
        const uint32_t *room = question->request.rooms ? question->request.rooms[i] : NULL;
        size_t size = job->cells[i + 1].users.count * job->spectrum.channels * sizeof *room;
        rooms[i] = room ? memcpy(cw_arena_take(&job->arena, size, 1), room, size) : NULL;
    }
    job->question.request.neighbourhood = &job->neighbourhood;
    job->question.request.rooms = rooms;
    return &job->job;
}

bool cw_cell_solve(struct cw_station *station, const struct cw_cell_question *question,
                   cw_links *links, double *gain_bps)
{
    size_t cells = 1 + question->request.neighbourhood->rival_count;
    bool is_long = station->cell.users.count * station->spectrum->channels * cells >= LONG_SOLVE;
    if (question->is_quick || !cw_job_is_deferred(station->setting.jobs, is_long)) {
        *gain_bps = answer(question, links);
        return true;
    }
    /* The answer lists the rivals by position, and the signature ignores their order. */
    uint64_t hash = station->views.signature + cw_mix(question->claim);
    for (size_t i = 0; i < station->views.entries.count; i++)
        hash = cw_mix(hash ^ station->views.entries.items[i]->key);
    struct cell_job *job = (struct cell_job *)cw_job_solve(station->setting.jobs, is_long, hash,
                                                           pose, (void *)question);
    if (!job)
        return false;
    for (size_t i = 0; i < (question->find_move ? 1 : cells); i++)
        cw_links_copy(&links[i], &job->links[i]);
    *gain_bps = job->gain_bps;
    release(&job->job);
    return true;
}
