/* The keys that scenarios and the daemon's file share. */
#ifndef CW_NODE_CONFIG_KEYS_H
#define CW_NODE_CONFIG_KEYS_H

#include "common/schema/schema.h"
#include "node/config/impairment.h"
#include "node/config/spectrum.h"
#include "node/core/settings.h"
#include "radio/backhaul.h"

enum {
    CW_LATEST_FORMAT = 2, /* of both files */
    CW_MAX_USERS = 1000000,
    CW_MAX_PRIMARIES = 100000, /* of each kind */
};

#define CW_MAX_POWER_W 1e9

/* With these bounds no ratio of powers overflows. */
#define CW_POWER_RANGE .least = 1e-30, .most = CW_MAX_POWER_W

extern const struct cw_field cw_keys_point[];
extern const struct cw_field cw_keys_node[];
extern const struct cw_field cw_keys_roles[]; /* one row, for a bare uint32_t */

extern const struct cw_field cw_keys_demand[]; /* one row, for a bare double */

/* What each has beside its id and position. */
extern const struct cw_field cw_keys_of_node[], cw_keys_of_primary_user[],
    cw_keys_of_primary_station[];

extern const struct cw_field cw_keys_backhaul[]; /* over cw_backhaul_defaults */

/* Every key keeps the value that it had if it is left out. */
extern const struct cw_field cw_keys_impairment[];

extern const struct cw_field cw_keys_user[];
extern const struct cw_field cw_keys_primary_user[];
extern const struct cw_field cw_keys_primary_station[];

/* A site of each kind, as the item of a list. */
extern const struct cw_field cw_keys_site[CW_SITE_KINDS];

/* The key of each kind's list, such as "primary_users". */
extern const char *const cw_keys_site_lists[CW_SITE_KINDS];

/* Fails if `channel`, read from the map `site`, is beyond the spectrum. */
bool cw_keys_check_channel(const struct cw_place *site, uint32_t channel,
                           const struct cw_spectrum *spectrum, struct cw_error *error);

/* The row for one list of a cw_surroundings, read as `kind`. */
#define CW_KEYS_SITE_LIST(name, site_kind, kind, limit)                                            \
    CW_KEY_AT(name, struct cw_surroundings, sites[site_kind], kind),                               \
        .item = &cw_keys_site[site_kind], .most = (limit), .fallback = "[]"

/* The three lists of a cw_surroundings, without generators. */
extern const struct cw_field cw_keys_surroundings[];

/* Fails if a list repeats an id, or has a channel beyond the spectrum. */
bool cw_keys_check_sites(const struct cw_place *root, const struct cw_surroundings *surroundings,
                         const struct cw_spectrum *spectrum, struct cw_error *error);

/* Fails unless the file has a spectrum. */
bool cw_keys_check_spectrum(const struct cw_place *root, struct cw_error *error);

#endif
