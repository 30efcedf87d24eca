/* Curves with error bands, as SVG for one column of a paper. Curves differ in colour, mark and
 * dashes, so they stay apart in grey. Texts are borrowed, may hold anything, and stay text. */
#ifndef CW_WORKBENCH_FIGURES_PLOT_H
#define CW_WORKBENCH_FIGURES_PLOT_H

#include "workbench/figures/picture.h"

enum cw_plot_scale {
    CW_PLOT_LINEAR,
    CW_PLOT_LOG,      /* every value is above 0 */
    CW_PLOT_CATEGORY, /* of x, which is then 0, 1, 2...; error bars take the place of bands */
};

struct cw_plot_point {
    double x, y, low, high;
};

struct cw_plot_curve {
    const char *name;                     /* NULL only if there is no legend */
    CW_LIST(struct cw_plot_point) points; /* in any order */
};

struct cw_plot_tick {
    double x;
    const char *text;
};

struct cw_plot {
    struct {
        const char *title;
        enum cw_plot_scale scale;
    } x, y;
    const char *note;                   /* above the plot; may be empty */
    const char *legend_title;           /* NULL for no legend */
    CW_LIST(struct cw_plot_tick) ticks; /* every x: two that differ, unless they are categories */
    CW_LIST(struct cw_plot_curve) curves;
};

/* There must be a point. It puts the ticks and points in order. */
void cw_plot_write_svg(struct cw_plot *plot, FILE *stream);
void cw_plot_free(struct cw_plot *plot);

#endif
