#include "solvers/cover/candidates.h"
#include "solvers/cover/draft.h"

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

bool cw_cover_draft_init(struct cw_cover_draft *draft, const struct cw_cover_request *request,
                         uint64_t effort)
{
    *draft = (struct cw_cover_draft){.limits = {.effort = request->effort,
                                                .seed = request->seed,
                                                .deadline = request->deadline}};
    if (!cw_terrain_init(&draft->terrain, request))
        return false;
    if (request->effort == 0)
        draft->limits.effort = CW_MIN(draft->terrain.count * EFFORT_PER_SQUARE, MOST_EFFORT);
    bool uses_circles = request->method == CW_COVER_CIRCLE;
    draft->is_sampled = !cw_candidates_find(&draft->terrain, uses_circles, effort, &draft->sets);
    draft->limits.enough = draft->is_sampled || uses_circles ? cw_candidates_bound(&draft->terrain)
                                                             : cw_sets_bound(&draft->sets);
    return true;
}

void cw_cover_draft_free(struct cw_cover_draft *draft)
{
    free(draft->terrain.squares);
    free(draft->chosen.items);
    cw_sets_free(&draft->sets);
}

/* Gives a regular pattern and the present choice a short search each, and keeps the better. */
static void try_tiling(struct cw_cover_draft *draft, struct cw_sets_limits *limits)
{
    struct cw_sets tiles = {0};
    cw_positions tiled = {0};
    cw_candidates_tile(&draft->terrain, &tiles);
    if (tiles.costs.count <= draft->chosen.count + draft->chosen.count / 16) {
        for (size_t i = 0; i < tiles.costs.count; i++)
            CW_PUSH(tiled, cw_sets_add(&draft->sets, cw_sets_members(&tiles, i), 1));
        cw_sets_index(&draft->sets);
        struct cw_sets_limits trial = *limits;
        trial.effort /= 8;
        limits->effort -= 2 * trial.effort;
        if (cw_sets_improve(&draft->sets, trial, &tiled) <
            cw_sets_improve(&draft->sets, trial, &draft->chosen)) {
            cw_positions beaten = draft->chosen;
            draft->chosen = tiled;
            tiled = beaten;
        }
    }
    free(tiled.items);
    cw_sets_free(&tiles);
}

void cw_cover_draft_search(struct cw_cover_draft *draft)
{
    struct cw_sets_limits limits = draft->limits;
    cw_sets_greedy(&draft->sets, &draft->chosen);
    if (limits.effort >= LEAST_EFFORT_TO_TILE && draft->chosen.count > limits.enough)
        try_tiling(draft, &limits);
    cw_sets_improve(&draft->sets, limits, &draft->chosen);
    cw_positions_sort(&draft->chosen);
}

void cw_cover_draft_place(const struct cw_cover_draft *draft, struct cw_cover *cover)
{
    cover->bound = draft->limits.enough;
    cover->squares = draft->terrain.count;
    cover->is_sampled = draft->is_sampled;
    for (size_t i = 0; i < draft->chosen.count; i++) {
        struct cw_span group = cw_sets_members(&draft->sets, draft->chosen.items[i]);
        CW_PUSH(cover->relays,
                (struct cw_cover_relay){cw_terrain_centre(&draft->terrain, group), CW_NONE});
    }
}

bool cw_cover_solve(const struct cw_cover_request *request, struct cw_cover *cover)
{
    struct cw_cover_draft draft;
    *cover = (struct cw_cover){0};
    uint64_t effort = request->effort ? CW_MAX(request->effort, CW_COVER_STEP_EFFORT) : UINT64_MAX;
    if (!cw_cover_draft_init(&draft, request, CW_MIN(effort, CANDIDATE_EFFORT)))
        return false;
    if (request->method != CW_COVER_SEARCH) {
        cw_sets_greedy(&draft.sets, &draft.chosen);
        cw_cover_draft_place(&draft, cover);
    } else if (request->present_count > 0 && draft.terrain.count > 0) {
        cw_cover_draft_follow(&draft, request, cover);
    } else {
        cw_cover_draft_search(&draft);
        cw_cover_draft_place(&draft, cover);
    }
    cw_cover_draft_free(&draft);
    return true;
}
