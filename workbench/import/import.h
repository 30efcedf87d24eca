/* From a user's sites, mesh or site survey to a scenario that runs (docs/reference/import.md). */
#ifndef CW_WORKBENCH_IMPORT_IMPORT_H
#define CW_WORKBENCH_IMPORT_IMPORT_H

#include "common/input/text.h"
#include "common/json.h"
#include "emulator/scenario/scenario.h"
#include "emulator/scenario/trace/projection.h"
#include "workbench/import/survey.h"

#define CW_IMPORT_MAX_LOSS 0.7
#define CW_IMPORT_MAX_REACH_M 1e5

/* What to do about neighbours that a mesh gives no path between, and that could not coordinate. */
enum cw_unlinked {
    CW_UNLINKED_AVOID, /* draw no user that makes them rivals, and link those that still are */
    CW_UNLINKED_LINK,
    CW_UNLINKED_KEEP,
};

struct cw_import_request {
    const char *path;
    const char *users_path; /* or NULL, and then users are drawn */
    uint32_t user_count;    /* CW_NONE suits the number of nodes */
    uint64_t seed;
    bool has_cells, has_relays;
    bool lays_out;      /* even if the file has positions */
    bool keeps_largest; /* only the largest connected part */
    enum cw_unlinked unlinked;
    double max_loss;
    double reach_m, radius_m; /* NAN suits what is found */

    bool has_air; /* otherwise a survey gets Wi-Fi, and any other file format 1 */
    enum cw_air_kind air;
    uint32_t channels; /* 0 suits the air */
    double width_hz;   /* likewise */
    bool steering;
    bool has_power;
    double power_dbm; /* that a survey's stations sent with */
    struct cw_site_survey_options survey;
};

struct cw_import {
    const struct cw_import_request *request;
    struct cw_inventory nodes, users; /* in metres */
    struct cw_site_survey survey;
    uint32_t format;
    enum cw_air_kind air;
    struct cw_projection projection;
    bool is_laid_out;
    double radius_m; /* what lies further from the middle is far off */
    double spacing_m;
    struct cw_spectrum spectrum; /* for cells */
    double reach_m;
    struct cw_backhaul backhaul; /* for relays */
    double relay_range_m;
    uint32_t movers;
    size_t added_links; /* the last of the links */

    struct cw_text file;         /* the scenario as it is to be saved */
    struct cw_scenario scenario; /* and as it then loads */
};

/* `import` is to be freed either way. */
bool cw_import_make(const struct cw_import_request *request, struct cw_import *import,
                    struct cw_error *error);
void cw_import_free(struct cw_import *import);

/* What was kept, and what was left out and why. */
json_t *cw_import_json(const struct cw_import *import);
void cw_import_print(const struct cw_import *import, FILE *stream);

#endif
