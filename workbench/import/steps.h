/* The steps of an import, in order. For use inside workbench/import. */
#ifndef CW_WORKBENCH_IMPORT_STEPS_H
#define CW_WORKBENCH_IMPORT_STEPS_H

#include "workbench/import/import.h"

#define CW_IMPORT_ONE_SITE_M 10.0 /* nodes nearer than this share a roof or a mast */

/* Leaves out what cannot be used, and brings the rest into metres. */
bool cw_import_clean_nodes(struct cw_import *import, struct cw_error *error);
bool cw_import_clean_users(struct cw_import *import, struct cw_error *error);

/* Brings a survey's spots into metres. Those without a position stay. */
void cw_import_project_spots(struct cw_import *import);

/* Places a graph's nodes so that distances follow hops, and its parts well apart. */
void cw_import_lay_out(struct cw_inventory *graph, uint64_t seed);

/* The median distance from a site to the next that is at least `apart_m` away; 0 if none is. */
double cw_import_spacing_m(const struct cw_inventory *inventory, double apart_m);

/* Sets `spacing_m`. */
void cw_import_measure(struct cw_import *import);

/* Chooses the relays' range. If asked, or for relays, keeps only the largest connected part. */
void cw_import_connect(struct cw_import *import);
void cw_import_choose_gateway(struct cw_inventory *nodes);

/* That of a map has no power yet. */
struct cw_spectrum cw_import_spectrum_of_map(const struct cw_import *import, size_t users);
struct cw_spectrum cw_import_spectrum_of_survey(const struct cw_import *import);

/* What a survey's stations are taken to have sent with. */
double cw_import_power_dbm(const struct cw_import *import);

void cw_import_tune_cells(struct cw_import *import, size_t users);
bool cw_import_draw_users(struct cw_import *import, uint32_t count, struct cw_error *error);

/* Adds the shortest links that give the loaded scenario's rivals a path to each other. */
void cw_import_link_rivals(struct cw_import *import);

void cw_import_write(const struct cw_import *import, FILE *stream);

/* Positions are whole centimetres. */
static inline struct cw_point cw_import_round(struct cw_point at)
{
    return (struct cw_point){round(at.x_m * 100) / 100 + 0.0, round(at.y_m * 100) / 100 + 0.0};
}

/* Rounds up to three digits, so that a power is easy to read and its range does not shrink. */
double cw_import_round_up(double power_w);

/* The value below which `share` of them lie. It sorts them; there is at least one. */
double cw_import_quantile(double *values, size_t count, double share);

#endif
