/* Makes a station's profile from what it has measured, and tells when a new one is worth sending.
 */
#ifndef CW_NODE_ROLES_CELL_SHARED_PROFILE_H
#define CW_NODE_ROLES_CELL_SHARED_PROFILE_H

#include "node/roles/cell/cell.pb-c.h"
#include "node/roles/cell/shared/sections.h"

/* `reading` has every part and the station's power, and has passed cw_cell_reading_check. `own` is
 * the station's key. The profile borrows from the reading, and from `ceilings`, which is NULL to
 * work the allowance out. */
Cw__Shared__Profile *cw_shared_profile_make(const struct cw_spectrum *spectrum, uint64_t own,
                                            const Cw__Cell__Reading *reading, uint32_t *ceilings,
                                            struct cw_arena *arena);

/* Whether some user has come or gone, or some gain or demand differs noticeably. */
bool cw_shared_profiles_differ(const struct cw_spectrum *spectrum, const Cw__Shared__Profile *a,
                               const Cw__Shared__Profile *b);

bool cw_shared_ceilings_differ(const Cw__Shared__Profile *a, const Cw__Shared__Profile *b);

#endif
