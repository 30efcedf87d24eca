/* The daemon's counters, listed once for `cellweavectl counters` and for Prometheus. */
#ifndef CW_NODE_DAEMON_CONTROL_COUNTERS_H
#define CW_NODE_DAEMON_CONTROL_COUNTERS_H

#include "node/daemon/runner/runner.h"

struct cw_counter {
    const char *name, *help;
    const uint64_t *values;
    const char *label; /* NULL if there is one value; else what tells them apart */
    size_t count;
    const char *(*name_of)(size_t position);
};

enum {
    CW_COUNTERS = 11
};

void cw_counters_list(const struct cw_runner *runner, struct cw_counter counters[CW_COUNTERS]);

#endif
