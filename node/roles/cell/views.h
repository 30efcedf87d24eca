/* The other cells as this one knows them from the TLI, decoded once for each change. */
#ifndef CW_NODE_ROLES_CELL_VIEWS_H
#define CW_NODE_ROLES_CELL_VIEWS_H

#include "protocol/claim.h"
#include "solvers/cells/move.h"

struct cw_view {
    uint64_t entry_stamp, profile_stamp, holding_stamp;
    uint64_t own_stamp; /* of the own profile, which `rival` also depends on */
    bool has_profile, is_readable, is_rival;
    struct cw_cell cell;
    struct cw_rival rival;
    uint64_t cycle;

    /* For the role. */
    uint64_t checked_stamp; /* of the holding last checked for clashes */
    bool is_complained_of;
};

struct cw_views {
    const struct cw_mesh *mesh;
    const struct cw_spectrum *spectrum;
    const struct cw_cell *own; /* as published */
    uint64_t own_stamp;        /* of its profile */
    uint32_t first_kind;
    CW_LIST(struct cw_view *) by_slot;

    /* Of the latest neighbourhood. */
    CW_LIST(struct cw_rival) rivals;
    cw_entries entries; /* of those rivals */
    uint64_t signature; /* changes whenever anything in it does */
};

void cw_views_free(struct cw_views *views);

struct cw_view *cw_views_get(struct cw_views *views, const struct cw_entry *entry);
enum cw_relation cw_view_relation(const struct cw_view *view);

/* The rivals that are not gone. */
struct cw_neighbourhood cw_views_neighbourhood(struct cw_views *views);

#endif
