#include "radio/sites.h"

struct cw_surroundings cw_surroundings_clone(const struct cw_surroundings *surroundings)
{
    struct cw_surroundings copy;
    for (size_t kind = 0; kind < CW_SITE_KINDS; kind++) {
        const cw_sites *sites = &surroundings->sites[kind];
        copy.sites[kind] = (cw_sites){cw_clone(sites->items, sites->count, sizeof *sites->items),
                                      sites->count, sites->count};
    }
    return copy;
}

void cw_surroundings_free(struct cw_surroundings *surroundings)
{
    for (size_t kind = 0; kind < CW_SITE_KINDS; kind++)
        free(surroundings->sites[kind].items);
    *surroundings = (struct cw_surroundings){0};
}
