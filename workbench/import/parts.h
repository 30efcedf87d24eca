/* Which nodes are connected with which, as links are added. */
#ifndef CW_WORKBENCH_IMPORT_PARTS_H
#define CW_WORKBENCH_IMPORT_PARTS_H

#include "workbench/import/inventory.h"

struct cw_parts {
    uint32_t *parents, *sizes;
    uint32_t largest; /* a node of the largest part */
    size_t count;
};

/* The parts that an inventory's links make; it has at least one site. */
struct cw_parts cw_parts_of(const struct cw_inventory *inventory);
void cw_parts_free(struct cw_parts *parts);

/* The node that stands for the part of `node`, and indexes `sizes`. */
uint32_t cw_parts_find(struct cw_parts *parts, uint32_t node);

/* False if they were connected already. */
bool cw_parts_join(struct cw_parts *parts, uint32_t a, uint32_t b);

#endif
