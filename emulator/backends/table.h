/* The backends that there are. */
#ifndef CW_EMULATOR_BACKENDS_TABLE_H
#define CW_EMULATOR_BACKENDS_TABLE_H

#include "emulator/run/backend.h"

extern const struct cw_backend cw_backend_process, cw_backend_sim, cw_backend_container;

/* The default comes first, and NULL last. */
extern const struct cw_backend *const cw_backends[];

/* With no name it is the default. NULL, with an error, for an unknown name. */
const struct cw_backend *cw_backend_find(const char *name, struct cw_error *error);

#endif
