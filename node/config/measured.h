/* The keys by which a daemon on exclusive air goes by measured gains, and not by positions. */
#ifndef CW_NODE_CONFIG_MEASURED_H
#define CW_NODE_CONFIG_MEASURED_H

#include "common/schema/schema.h"

/* `propagation: {model: measured}`, for a cw_spectrum that has been read. */
extern const struct cw_field cw_keys_measured[];

/* For a cw_site: `loss_db`, and that with `busy_channels`. */
extern const struct cw_field cw_keys_measured_site[], cw_keys_measured_user[];

#endif
