/* A site survey: what was heard from each station at each spot (docs/reference/surveys.md). */
#ifndef CW_WORKBENCH_IMPORT_SURVEY_H
#define CW_WORKBENCH_IMPORT_SURVEY_H

#include "workbench/import/inventory.h"

enum {
    CW_SITE_SURVEY_MAX_STATIONS = 4096, /* that are heard */
    CW_SITE_SURVEY_NEAREST_SPOTS = 5,   /* stand in for a station's own place */
};

enum cw_table_content {
    CW_CONTENT_UNKNOWN,
    CW_CONTENT_SITES,
    CW_CONTENT_SURVEY,
};

/* All zeros leaves everything to the file. */
struct cw_site_survey_options {
    enum cw_table_content content;
    const char *only, *ignored; /* shell patterns between commas, or NULL */
    double band_ghz;            /* 2.4, 5 or 6; 0 for all */
    bool has_floor;
    double floor_dbm; /* this and less means "not heard", in place of what the file shows */
};

/* A station's signal at a spot, or at another station. */
struct cw_signal {
    uint32_t at, from; /* positions in the inventories */
    double dbm;
};

typedef CW_LIST(struct cw_signal) cw_signals;

/* Set the first two members, and zero the rest. The stations go to the inventory that is read. */
struct cw_site_survey {
    struct cw_site_survey_options options;
    struct cw_inventory *spots;

    bool exists;
    cw_signals heard;   /* by spot and then by station, once for each pair */
    cw_signals between; /* stations, once for each pair; estimated */
};

void cw_site_survey_free(struct cw_site_survey *survey);

/* Fills in `between`, and places the stations if the spots have positions in metres. */
void cw_site_survey_estimate(struct cw_site_survey *survey, struct cw_inventory *stations);

/* Keeps `count` of the spots, drawn at random. */
void cw_site_survey_sample(struct cw_site_survey *survey, uint32_t count, uint64_t seed);

#endif
