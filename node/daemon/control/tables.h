/* The answers to questions, as members of a JSON object. cellweavectl makes its text from these. */
#ifndef CW_NODE_DAEMON_CONTROL_TABLES_H
#define CW_NODE_DAEMON_CONTROL_TABLES_H

#include "node/daemon/control/feed.h"
#include "node/daemon/discovery/resolver.h"

/* All that answers are drawn from. */
struct cw_sources {
    struct cw_runner *runner;
    const struct cw_resolver *resolver;
    struct cw_feeder *feeder;
    CW_LIST(struct cw_event) standing; /* the latest action on each topic */
};

/* For CW_ASK_STATUS to CW_ASK_SENSED. */
void cw_tables_write(enum cw_request_kind question, const struct cw_sources *sources,
                     struct cw_writer *writer);

bool cw_tables_is_settled(const struct cw_runner *runner);
size_t cw_tables_count_records(const struct cw_runner *runner);

#endif
