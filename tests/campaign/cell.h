/* What the cell role's schedules have in common, on every kind of air. */
#ifndef CW_TESTS_CAMPAIGN_CELL_H
#define CW_TESTS_CAMPAIGN_CELL_H

#include "tests/campaign/schedule.h"

/* Writes the nodes, and the sites: s0_0 is the first user, s1_0 the first primary user and s2_0 the
 * first primary station. */
void cell_write_places(struct draft *draft);

void cell_write_site_event(struct draft *draft);

/* Whether a station may be late to act: by a pause, or by a slow radio. */
bool cell_may_be_held_up(const struct cw_run *run);

#endif
