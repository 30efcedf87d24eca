/* What a user's file says of sites and of the links between them, whatever its format. */
#ifndef CW_WORKBENCH_IMPORT_INVENTORY_H
#define CW_WORKBENCH_IMPORT_INVENTORY_H

#include "common/diagnostic.h"
#include "common/id.h"
#include "common/index.h"
#include "emulator/scenario/trace/table.h"

enum {
    CW_INVENTORY_MAX_BYTES = 128 << 20,
    CW_INVENTORY_MAX_SITES = 1000000,
    CW_INVENTORY_MAX_LINKS = 2000000,
};

/* Why a site or a link is left out. */
enum cw_fate {
    CW_KEPT,
    CW_OFFLINE,
    CW_NO_POSITION,
    CW_FAR_OFF,
    CW_NOT_A_POINT,
    CW_REPEATED,
    CW_UNCONNECTED,
    CW_NEVER_HEARD,
    CW_UNWANTED,
    CW_OTHER_BAND,
    CW_UNKNOWN_END,
    CW_END_LEFT_OUT,
    CW_SELF_LINK,
    CW_DEAD_LINK,
    CW_WEAK_LINK,
    CW_PARALLEL_LINK,
    CW_FATES,
};

struct cw_inventory_site {
    char id[CW_ID_SIZE];
    struct cw_point at; /* in degrees, x_m is the longitude and y_m the latitude */
    bool is_placed, is_gateway;
    enum cw_fate fate;
};

struct cw_inventory_link {
    uint32_t a, b;         /* positions in `sites` */
    double loss, delay_ms; /* NAN if the file does not say */
    enum cw_fate fate;
};

struct cw_omission {
    enum cw_fate fate;
    char id[CW_ID_SIZE], other[CW_ID_SIZE]; /* `other` is empty unless this was a link */
};

enum cw_inventory_subject {
    CW_INVENTORY_NODES,
    CW_INVENTORY_USERS,
};

/* Set the first three members, and zero the rest. */
struct cw_inventory {
    enum cw_inventory_subject subject;
    enum cw_table_units preferred; /* where a table has both metres and degrees */
    struct cw_site_survey *survey; /* takes the rest of a site survey; NULL if none is expected */

    const char *name, *format;
    bool in_degrees;
    bool is_unitless; /* positions may be metres, or steps of a drawing */
    bool is_graph;    /* it says who is linked, even if nobody is */
    CW_LIST(struct cw_inventory_site) sites;
    CW_LIST(struct cw_inventory_link) links;
    CW_LIST(struct cw_omission) omissions;
    CW_LIST(struct cw_phrase) notes; /* what was assumed */

    struct cw_index ids; /* while it is read: by the file's own spelling */
    size_t renamed;
};

/* The content decides the format. The inventory is to be freed either way. */
bool cw_inventory_read(const char *path, struct cw_inventory *inventory, struct cw_error *error);
void cw_inventory_free(struct cw_inventory *inventory);

/* Moves the sites and links marked to be left out to `omissions`; a site takes its links along. */
void cw_inventory_sweep(struct cw_inventory *inventory);

/* A new, empty note. */
struct cw_phrase *cw_inventory_note(struct cw_inventory *inventory);

/* "nodes" or "users". */
const char *cw_inventory_noun(const struct cw_inventory *inventory);

static inline uint64_t cw_inventory_pair_key(uint32_t a, uint32_t b)
{
    return (uint64_t)CW_MIN(a, b) << 32 | CW_MAX(a, b);
}

#endif
