/* Which groups of squares get a relay, before the relays are placed. */
#ifndef CW_SOLVERS_COVER_SELECTION_H
#define CW_SOLVERS_COVER_SELECTION_H

#include "solvers/cover/terrain.h"

struct cw_cover_selection {
    struct cw_terrain terrain;
    struct cw_sets sets;
    cw_positions chosen;
    struct cw_sets_limits limits; /* `enough` is the bound */
    bool is_sampled;
};

/* Finds the candidates, with about `effort`, and the bound. False, with nothing to free, if no
 * cover exists. */
bool cw_cover_selection_init(struct cw_cover_selection *selection,
                             const struct cw_cover_request *request, uint64_t effort);
void cw_cover_selection_free(struct cw_cover_selection *selection);

/* Completes the choice greedily, and improves it. It may add sets, at the end. */
void cw_cover_selection_search(struct cw_cover_selection *selection);

/* Adds a relay at the centre of each chosen group. */
void cw_cover_selection_place(const struct cw_cover_selection *selection, struct cw_cover *cover);

/* follow.c: searches and places, for a request with present relays. */
void cw_cover_selection_follow(struct cw_cover_selection *selection,
                               const struct cw_cover_request *request, struct cw_cover *cover);

#endif
