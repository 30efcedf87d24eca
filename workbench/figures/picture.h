/* A drawing in the coordinates of its data, y upwards, that is written as SVG with a title, axes
 * and a legend. It fits itself to what is drawn. Later things cover earlier ones. Texts are copied,
 * may hold anything, and stay text. Things at a position that is not finite are left out. */
#ifndef CW_WORKBENCH_FIGURES_PICTURE_H
#define CW_WORKBENCH_FIGURES_PICTURE_H

#include <stdio.h>

#include "common/error.h"
#include "common/memory.h"
#include "common/point.h"

/* Okabe and Ito's colours, which the colour-blind can tell apart. */
enum cw_colour {
    CW_BLUE,
    CW_ORANGE,
    CW_GREEN,
    CW_RED,
    CW_SKY,
    CW_PINK,
    CW_YELLOW,
    CW_SERIES, /* a series takes its number modulo this */
    CW_GREY = CW_SERIES,
    CW_BLACK,
};

enum cw_shape {
    /* Marks of a fixed size, at `a`. */
    CW_DOT,
    CW_RING,
    CW_SQUARE,
    CW_TRIANGLE,
    CW_DIAMOND,
    CW_CROSS,
    CW_LABEL, /* its `text`, centred */

    /* From `a` to `b`. */
    CW_LINE,
    CW_DASHES,
    CW_ARROW,
    CW_BOX,    /* filled, between opposite corners */
    CW_CIRCLE, /* lightly filled, around `a` and through `b` */
};

struct cw_figure {
    enum cw_shape shape;
    struct cw_point a, b;
    enum cw_colour colour;
    double weight;      /* scales a mark or a line, or fades a box; 0 stands for 1 */
    const char *legend; /* the first figure with each gets a row there; may be NULL */
    const char *text;   /* shown on hovering; may be NULL */
};

/* All zeros is an empty one. */
struct cw_picture {
    char *title;
    const char *x_label,
        *y_label; /* not copied; without them it is a map, in metres and to scale */
    CW_LIST(struct cw_figure) figures;
    CW_LIST(struct cw_figure) legend;
};

void cw_picture_free(struct cw_picture *picture);

/* A picture is written only if it has a title. */
void cw_picture_title(struct cw_picture *picture, const char *format, ...) CW_PRINTF(2, 3);
void cw_picture_add(struct cw_picture *picture, struct cw_figure figure);

void cw_picture_write_svg(const struct cw_picture *picture, FILE *stream);

/* The least of 1, 2 and 5 times a power of ten that cuts `span` into at most `intervals`. */
double cw_picture_tick_step(double span, int intervals);

/* For writers of other SVG. Positions are in pixels, y downwards, and a weight must be given. */
void cw_picture_write_start(int width, int height, const char *font, FILE *stream);
const char *cw_picture_colour(enum cw_colour colour);
void cw_picture_write_figure(const struct cw_figure *figure, FILE *stream);
void cw_picture_write_label(struct cw_point at, const char *attributes, const char *text,
                            FILE *stream);

/* Writes any bytes so that they are text in SVG and in HTML. */
void cw_picture_write_text(const char *text, FILE *stream);

#endif
