/* How a summary's keys and figures are drawn. It is decided here once, for the report and for the
 * SVG files. */
#ifndef CW_WORKBENCH_SWEEP_AXES_H
#define CW_WORKBENCH_SWEEP_AXES_H

#include "workbench/sweep/sweep.h"

/* Each is NAME=TEXT. */
struct cw_axis_options {
    cw_sweep_words labels;   /* what to call a key or a figure */
    cw_sweep_words measures; /* a key, and the figure by whose mean its values are placed */
};

/* What can be checked before any run. */
bool cw_axes_check(const struct cw_sweep *sweep, const struct cw_axis_options *options,
                   struct cw_error *error);

/* Gives each key an `axis`: {title, scale, positions, ticks, curves_by}, and each figure one:
 * {title, scale, divisor}. A scale is "linear", "log" or, for a key, "category". `curves_by` is the
 * position of the key that best tells curves apart, or null. */
bool cw_axes_add(const struct cw_sweep *sweep, const struct cw_axis_options *options,
                 json_t *summary, struct cw_error *error);

#endif
