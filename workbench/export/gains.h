/* A scenario's gains as the CSV file that `gains` reads. */
#ifndef CW_WORKBENCH_EXPORT_GAINS_H
#define CW_WORKBENCH_EXPORT_GAINS_H

#include "emulator/scenario/scenario.h"

/* Writes a,b,loss_db for the pairs that can matter, each where it first stands. A large scenario
 * leaves out those that deliver under a thousandth of the noise and of every threshold. */
bool cw_export_gains(const struct cw_scenario *scenario, const char *path, struct cw_error *error);

#endif
