/* The search for responders whom nobody hears. The area is cut into sectors, each of which can be
 * heard whole from around its centre. One that goes unheard for too long gets a spare relay as a
 * lookout, which stays until it is wanted elsewhere. */
#ifndef CW_NODE_ROLES_COVER_SEARCH_H
#define CW_NODE_ROLES_COVER_SEARCH_H

#include "node/roles/cover/fleet.h"

enum {
    CW_MAX_SECTORS = 4096
};

struct cw_search {
    struct cw_point corner;
    double width_m, height_m, range_m; /* of a sector, and of hearing */
    size_t columns, count;
    cw_time interval;
    cw_time *due_at; /* by sector; CW_NEVER while it is heard */
};

/* 0 if there is to be no search. With more than CW_MAX_SECTORS there is none either. */
double cw_search_count_sectors(const struct cw_cover_settings *settings);

void cw_search_init(struct cw_search *search, const struct cw_cover_settings *settings);
void cw_search_free(struct cw_search *search);

/* Notes what the members hear. Returns when the next sector falls due. */
cw_time cw_search_update(struct cw_search *search, const struct cw_fleet *fleet, cw_time now);

/* `postings` has one for each member, in order. The first says whether the second would send
 * anybody. */
bool cw_search_wants_lookouts(const struct cw_search *search, const struct cw_fleet *fleet,
                              const struct cw_posting *postings, cw_time now);
void cw_search_send_lookouts(const struct cw_search *search, const struct cw_fleet *fleet,
                             struct cw_posting *postings, cw_time now);

#endif
