/* A cover in the making: which groups of squares get a relay, but not yet where it stands. */
#ifndef CW_SOLVERS_COVER_DRAFT_H
#define CW_SOLVERS_COVER_DRAFT_H

#include "solvers/cover/terrain.h"

struct cw_cover_draft {
    struct cw_terrain terrain;
    struct cw_sets sets;
    cw_positions chosen;
    struct cw_sets_limits limits; /* `enough` is the bound */
    bool is_sampled;
};

/* Finds the candidates, with about `effort`, and the bound. False, with nothing to free, if no
 * cover exists. */
bool cw_cover_draft_init(struct cw_cover_draft *draft, const struct cw_cover_request *request,
                         uint64_t effort);
void cw_cover_draft_free(struct cw_cover_draft *draft);

/* Completes the choice greedily, and improves it. It may add sets, at the end. */
void cw_cover_draft_search(struct cw_cover_draft *draft);

/* Adds a relay at the centre of each chosen group. */
void cw_cover_draft_place(const struct cw_cover_draft *draft, struct cw_cover *cover);

/* follow.c: searches and places, for a request with present relays. */
void cw_cover_draft_follow(struct cw_cover_draft *draft, const struct cw_cover_request *request,
                           struct cw_cover *cover);

#endif
