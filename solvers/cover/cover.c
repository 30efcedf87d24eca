#include "solvers/cover/candidates.h"
#include "solvers/cover/selection.h"

enum {
    EFFORT_PER_SQUARE = 300000,
    MOST_EFFORT = 200000000,
    CANDIDATE_EFFORT = 20000000,
    LEAST_EFFORT_TO_TILE = 30000000,
};

void cw_cover_free(struct cw_cover *cover)
{
    free(cover->relays.items);
    *cover = (struct cw_cover){0};
}

bool cw_cover_selection_init(struct cw_cover_selection *selection,
                             const struct cw_cover_request *request, uint64_t effort)
{
    *selection = (struct cw_cover_selection){.limits = {.effort = request->effort,
                                                        .seed = request->seed,
                                                        .deadline = request->deadline}};
    if (!cw_terrain_init(&selection->terrain, request))
        return false;
    if (request->effort == 0)
        selection->limits.effort =
            CW_MIN(selection->terrain.count * EFFORT_PER_SQUARE, MOST_EFFORT);
    bool uses_circles = request->method == CW_COVER_CIRCLE;
    selection->is_sampled =
        !cw_candidates_find(&selection->terrain, uses_circles, effort, &selection->sets);
    selection->limits.enough = selection->is_sampled || uses_circles
                                   ? cw_candidates_bound(&selection->terrain)
                                   : cw_sets_bound(&selection->sets);
    return true;
}

void cw_cover_selection_free(struct cw_cover_selection *selection)
{
    free(selection->terrain.squares);
    free(selection->chosen.items);
    cw_sets_free(&selection->sets);
}

/* Gives a regular pattern and the present choice a short search each, and keeps the better. */
static void try_tiling(struct cw_cover_selection *selection, struct cw_sets_limits *limits)
{
    CW_SCOPED(cw_sets) tiles = {0};
    CW_SCRATCH cw_positions tiled = {0};
    cw_candidates_tile(&selection->terrain, &tiles);
    if (tiles.costs.count <= selection->chosen.count + selection->chosen.count / 16) {
        for (size_t i = 0; i < tiles.costs.count; i++)
            CW_PUSH(tiled, cw_sets_add(&selection->sets, cw_sets_members(&tiles, i), 1));
        cw_sets_index(&selection->sets);
        struct cw_sets_limits trial = *limits;
        trial.effort /= 8;
        limits->effort -= 2 * trial.effort;
        if (cw_sets_improve(&selection->sets, trial, &tiled) <
            cw_sets_improve(&selection->sets, trial, &selection->chosen)) {
            cw_positions beaten = selection->chosen;
            selection->chosen = tiled;
            tiled = beaten;
        }
    }
}

void cw_cover_selection_search(struct cw_cover_selection *selection)
{
    struct cw_sets_limits limits = selection->limits;
    cw_sets_greedy(&selection->sets, &selection->chosen);
    if (limits.effort >= LEAST_EFFORT_TO_TILE && selection->chosen.count > limits.enough)
        try_tiling(selection, &limits);
    cw_sets_improve(&selection->sets, limits, &selection->chosen);
    cw_positions_sort(&selection->chosen);
}

void cw_cover_selection_place(const struct cw_cover_selection *selection, struct cw_cover *cover)
{
    cover->bound = selection->limits.enough;
    cover->squares = selection->terrain.count;
    cover->is_sampled = selection->is_sampled;
    for (size_t i = 0; i < selection->chosen.count; i++) {
        struct cw_span group = cw_sets_members(&selection->sets, selection->chosen.items[i]);
        CW_PUSH(cover->relays,
                (struct cw_cover_relay){cw_terrain_centre(&selection->terrain, group), CW_NONE});
    }
}

bool cw_cover_solve(const struct cw_cover_request *request, struct cw_cover *cover)
{
    struct cw_cover_selection selection;
    *cover = (struct cw_cover){0};
    uint64_t effort = request->effort ? CW_MAX(request->effort, CW_COVER_STEP_EFFORT) : UINT64_MAX;
    if (!cw_cover_selection_init(&selection, request, CW_MIN(effort, CANDIDATE_EFFORT)))
        return false;
    if (request->method != CW_COVER_SEARCH) {
        cw_sets_greedy(&selection.sets, &selection.chosen);
        cw_cover_selection_place(&selection, cover);
    } else if (request->present_count > 0 && selection.terrain.count > 0) {
        cw_cover_selection_follow(&selection, request, cover);
    } else {
        cw_cover_selection_search(&selection);
        cw_cover_selection_place(&selection, cover);
    }
    cw_cover_selection_free(&selection);
    return true;
}
