/* Who hears whom: the sites to which a terminal has at least some gain. Listed gains are looked up
 * and a model's are searched within its range, so the cost follows the number found. */
#ifndef CW_RADIO_HEARING_H
#define CW_RADIO_HEARING_H

#include "radio/propagation.h"
#include "radio/sites.h"

struct cw_heard {
    uint32_t position; /* among the sites */
    double gain;
};

typedef CW_LIST(struct cw_heard) cw_heard_list;

struct cw_hearing;

/* Copies what it needs of the sites, among which an id may stand at several places. It borrows what
 * the propagation borrows. */
struct cw_hearing *cw_hearing_new(const struct cw_propagation *propagation, const cw_sites *sites);
void cw_hearing_free(struct cw_hearing *hearing);

/* Sets `heard` to the sites whose gain to `from` is `least_gain` or more, and above 0, in ascending
 * order of position. If `from` is one of the sites, it may be among them. */
void cw_hearing_find(const struct cw_hearing *hearing, struct cw_terminal from, double least_gain,
                     cw_heard_list *heard);

#endif
