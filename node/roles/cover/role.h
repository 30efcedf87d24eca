/* The cover role: a relay on a vehicle, which keeps first responders in range. */
#ifndef CW_NODE_ROLES_COVER_ROLE_H
#define CW_NODE_ROLES_COVER_ROLE_H

#include "node/core/role.h"
#include "node/roles/cover/cover.pb-c.h"
#include "node/roles/cover/settings.h"

enum {
    CW_ROLE_COVER = 3
};

extern const struct cw_role cw_role_cover;
extern const struct cw_field cw_keys_cover[];

static inline struct cw_cover_settings *cw_cover_settings(const struct cw_settings *settings)
{
    return cw_settings_of(settings, CW_ROLE_COVER);
}

#endif
