/* The keys of the daemon's file that tie it to its host. Each is off if it is left out. */
#ifndef CW_NODE_CONFIG_SERVICES_H
#define CW_NODE_CONFIG_SERVICES_H

#include "common/schema/schema.h"

extern const struct cw_field cw_keys_services[]; /* of a struct cw_config */

#endif
