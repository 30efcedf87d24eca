/* What the readers of each format share. For use inside workbench/import. */
#ifndef CW_WORKBENCH_IMPORT_READER_H
#define CW_WORKBENCH_IMPORT_READER_H

#include "common/schema/place.h"
#include "workbench/import/inventory.h"

/* Adds a site under `id`, made valid and unique; NULL or "" gets a number. The errors of these two
 * leave the file and line to the caller. */
bool cw_inventory_add_site(struct cw_inventory *inventory, const char *id,
                           struct cw_inventory_site site, struct cw_error *error);
bool cw_inventory_add_link(struct cw_inventory *inventory, const char *a, const char *b,
                           struct cw_inventory_link link, struct cw_error *error);

/* The first site that the file calls `id`, or CW_NONE. 12.0 finds 12, as data frames write it. */
uint32_t cw_inventory_find(const struct cw_inventory *inventory, const char *id);

/* Whether the `kind` of a row or a feature, as `convert` writes it, is not the inventory's subject.
 */
bool cw_inventory_is_other_kind(const struct cw_inventory *inventory, const char *kind);

bool cw_inventory_read_csv(struct cw_inventory *inventory, const char *text,
                           struct cw_error *error);
bool cw_inventory_read_geojson(struct cw_inventory *inventory, const struct cw_place *root,
                               struct cw_error *error);
bool cw_inventory_read_graph(struct cw_inventory *inventory, const struct cw_place *root,
                             struct cw_error *error);

/* The following read JSON that other programs wrote, where names and spellings vary. */

/* The member under the first of the space-separated `names` that is given, in any letter case. */
struct cw_place cw_import_member(const struct cw_place *map, const char *names);

/* The same, looking next in the map's `properties`, whose place is kept in `inner`. */
struct cw_place cw_import_property(const struct cw_place *map, const char *names,
                                   struct cw_place *inner);

/* Whether a member is this text, in any letter case. */
bool cw_import_member_is(const struct cw_place *map, const char *names, const char *text);

/* A number, perhaps in quotes and with a decimal comma; NAN if it is left out, empty or NaN. */
bool cw_import_number(const struct cw_place *place, double *value, struct cw_error *error);

/* Leaves `value` as it is if the member is left out. */
bool cw_import_boolean(const struct cw_place *place, bool *value, struct cw_error *error);

/* Prefixes the error with the file and line of `place`, and returns false. */
bool cw_import_locate_error(const struct cw_place *place, struct cw_error *error);

/* How a graph's costs are to be read. */
struct cw_import_metric {
    enum {
        CW_IMPORT_METRIC_UNKNOWN,
        CW_IMPORT_METRIC_TRANSMISSIONS,
        CW_IMPORT_METRIC_QUALITY,
        CW_IMPORT_METRIC_INVERSE_QUALITY,
    } kind;
    double perfect; /* the cost of a link that loses nothing */
};

struct cw_import_metric cw_import_metric_detect(struct cw_inventory *inventory,
                                                const struct cw_place *graph,
                                                const struct cw_place *links);

/* Fills in the loss and the delay of a graph's link. */
bool cw_import_metric_apply(struct cw_import_metric metric, const struct cw_place *entry,
                            struct cw_inventory_link *link, struct cw_error *error);

#endif
