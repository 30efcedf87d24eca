/* The keys of `spectrum`, which scenarios and the daemon's file share. */
#ifndef CW_NODE_CONFIG_SPECTRUM_H
#define CW_NODE_CONFIG_SPECTRUM_H

#include "common/schema/schema.h"
#include "radio/spectrum.h"

extern const struct cw_field cw_keys_spectrum[];

/* The `check` of a row with those keys: the defaults and checks that depend on the air. */
bool cw_keys_finish_spectrum(const struct cw_place *place, void *target, struct cw_error *error);

#endif
