/* Random networks and faults, as scenario files. */
#ifndef CW_TESTS_CAMPAIGN_SCHEDULE_H
#define CW_TESTS_CAMPAIGN_SCHEDULE_H

#include <stdint.h>
#include <stdio.h>

/* 2 to 12 nodes that are mostly rivals, on any shape of links with up to 50% loss, and up to 12
 * events of every kind, some within milliseconds of the start or of each other. */
void schedule_write(uint64_t seed, FILE *stream);

#endif
