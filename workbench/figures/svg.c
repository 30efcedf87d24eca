/* Writing a picture as SVG. Within this file a point may be in pixels, y downwards. */
#include <string.h>

#include "common/json.h"
#include "common/number.h"
#include "workbench/figures/picture.h"

enum {
    LEFT = 76,
    TOP = 44,
    BOTTOM = 50,
    PLOT_WIDTH = 680,
    PLOT_HEIGHT = 560,
    LEGEND_WIDTH = 240,
    LEGEND_ROW = 20,
    TICKS = 7,
};

static const char *const colours[] = {
    [CW_BLUE] = "#0072b2",   [CW_ORANGE] = "#e69f00", [CW_GREEN] = "#009e73",
    [CW_RED] = "#d55e00",    [CW_SKY] = "#56b4e9",    [CW_PINK] = "#cc79a7",
    [CW_YELLOW] = "#c9b800", [CW_GREY] = "#999",      [CW_BLACK] = "#222",
};

struct axis {
    double low, high, pixels_per_unit;
};

struct frame {
    struct axis x, y;
};

const char *cw_picture_colour(enum cw_colour colour)
{
    return colours[colour];
}

double cw_picture_tick_step(double span, int intervals)
{
    double rough = span / intervals, power = cw_number_digit_unit(rough, 1);
    return power * (rough > 5 * power ? 10 : rough > 2 * power ? 5 : rough > power ? 2 : 1);
}

void cw_picture_write_start(int width, int height, const char *font, FILE *stream)
{
    fprintf(stream,
            "<svg xmlns='http://www.w3.org/2000/svg' width='%d' height='%d' viewBox='0 0 %d %d' "
            "font-family='%s' font-size='12' fill='#222'>\n"
            "<rect width='100%%' height='100%%' fill='#fff'/>\n",
            width, height, width, height, font);
}

void cw_picture_write_text(const char *text, FILE *stream)
{
    json_auto_t *utf8 = cw_json_text(text);
    for (const char *at = json_string_value(utf8); *at; at++) {
        if (strchr("&<>\"'", *at))
            fprintf(stream, "&#%d;", *at);
        else
            fputc((unsigned char)*at < ' ' ? ' ' : *at, stream);
    }
}

void cw_picture_write_label(struct cw_point at, const char *attributes, const char *text,
                            FILE *stream)
{
    fprintf(stream, "<text x='%.1f' y='%.1f' %s>", at.x_m, at.y_m, attributes);
    cw_picture_write_text(text, stream);
    fputs("</text>\n", stream);
}

static void stretch(struct axis *axis, double value, double margin)
{
    axis->low = fmin(axis->low, value - margin);
    axis->high = fmax(axis->high, value + margin);
}

static void fit(struct axis *axis, double pixels, double pixels_per_unit)
{
    double middle = axis->low / 2 + axis->high / 2, half = pixels / 2 / pixels_per_unit;
    *axis = (struct axis){middle - half, middle + half, pixels_per_unit};
}

static double widest_scale(struct axis axis, double pixels)
{
    double least = fmax(fabs(axis.low) * 1e-6, axis.high > axis.low ? 1e-300 : 1);
    return 0.94 * pixels / fmax(axis.high - axis.low, least);
}

static struct frame frame_of(const struct cw_picture *picture)
{
    double start = picture->figures.count ? INFINITY : 0;
    struct frame frame = {{start, -start, 0}, {start, -start, 0}};
    for (size_t i = 0; i < picture->figures.count; i++) {
        const struct cw_figure *figure = &picture->figures.items[i];
        double radius = figure->shape == CW_CIRCLE ? cw_point_distance(figure->a, figure->b) : 0;
        stretch(&frame.x, figure->a.x_m, radius);
        stretch(&frame.y, figure->a.y_m, radius);
        stretch(&frame.x, figure->b.x_m, 0);
        stretch(&frame.y, figure->b.y_m, 0);
    }
    double across = widest_scale(frame.x, PLOT_WIDTH), up = widest_scale(frame.y, PLOT_HEIGHT);
    fit(&frame.x, PLOT_WIDTH, picture->x_label ? across : fmin(across, up));
    fit(&frame.y, PLOT_HEIGHT, picture->x_label ? up : fmin(across, up));
    return frame;
}

static struct cw_point to_pixels(const struct frame *frame, struct cw_point at)
{
    return (struct cw_point){LEFT + (at.x_m - frame->x.low) * frame->x.pixels_per_unit,
                             TOP + (frame->y.high - at.y_m) * frame->y.pixels_per_unit};
}

static void write_ticks(const struct frame *frame, bool is_across, FILE *stream)
{
    struct axis axis = is_across ? frame->x : frame->y;
    double step = cw_picture_tick_step(axis.high - axis.low, TICKS);
    for (int i = 0; i <= TICKS; i++) {
        double value = (ceil(axis.low / step) + i) * step + 0.0;
        if (!(value <= axis.high))
            break;
        struct cw_point at = to_pixels(frame, (struct cw_point){is_across ? value : frame->x.low,
                                                                is_across ? frame->y.low : value});
        char text[32];
        snprintf(text, sizeof text, "%.8g", value);
        fprintf(stream, "<path d='M%.1f %.1f%s%d' stroke='#eee'/>\n", at.x_m, at.y_m,
                is_across ? "v-" : "h", is_across ? PLOT_HEIGHT : PLOT_WIDTH);
        cw_picture_write_label(
            (struct cw_point){at.x_m - (is_across ? 0 : 6), at.y_m + (is_across ? 16 : 4)},
            is_across ? "text-anchor='middle'" : "text-anchor='end'", text, stream);
    }
}

static void write_mark(const struct cw_figure *figure, const char *colour, FILE *stream)
{
    static const char *const outlines[] = {
        [CW_DOT] = "M-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0",
        [CW_RING] = "M-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0",
        [CW_SQUARE] = "M-4-4h8v8h-8z",
        [CW_TRIANGLE] = "M0-6L5.5 4h-11z",
        [CW_DIAMOND] = "M0-6L6 0 0 6-6 0z",
        [CW_CROSS] = "M-4-4L4 4M4-4L-4 4",
    };
    bool is_hollow = figure->shape == CW_RING || figure->shape == CW_CROSS;
    fprintf(stream, "<path d='%s' transform='translate(%.1f %.1f) scale(%.2f)' %s='%s'>",
            outlines[figure->shape], figure->a.x_m, figure->a.y_m, figure->weight,
            is_hollow ? "fill='none' stroke-width='1.5' stroke" : "fill", colour);
}

static void write_line(const struct cw_figure *figure, const char *colour, FILE *stream)
{
    struct cw_point a = figure->a, b = figure->b;
    fprintf(stream, "<path d='M%.1f %.1fL%.1f %.1f", a.x_m, a.y_m, b.x_m, b.y_m);
    double angle = atan2(b.y_m - a.y_m, b.x_m - a.x_m), barb = 5 + 1.5 * figure->weight;
    /* The head stands short of the end, where a mark would hide it. */
    for (int side = -1; figure->shape == CW_ARROW && side <= 1; side += 2)
        fprintf(stream, "M%.1f %.1fl%.1f %.1f", 0.35 * a.x_m + 0.65 * b.x_m,
                0.35 * a.y_m + 0.65 * b.y_m, -barb * cos(angle + 0.45 * side),
                -barb * sin(angle + 0.45 * side));
    fprintf(stream, "' stroke='%s' stroke-width='%.2f'%s>", colour, 1.2 * figure->weight,
            figure->shape == CW_DASHES ? " stroke-dasharray='5 4'" : "");
}

void cw_picture_write_figure(const struct cw_figure *figure, FILE *stream)
{
    const char *colour = colours[figure->colour];
    struct cw_point a = figure->a, b = figure->b;
    double radius = cw_point_distance(a, b);
    if (figure->shape == CW_LABEL) {
        cw_picture_write_label((struct cw_point){a.x_m, a.y_m + 4}, "text-anchor='middle'",
                               figure->text ? figure->text : "", stream);
        return;
    }
    if (figure->shape < CW_LABEL)
        write_mark(figure, colour, stream);
    else if (figure->shape == CW_BOX)
        fprintf(stream, "<path d='M%.2f %.2fH%.2fV%.2fH%.2fz' fill='%s' fill-opacity='%.2f'>",
                a.x_m, a.y_m, b.x_m, b.y_m, a.x_m, colour, fmin(figure->weight, 1));
    else if (figure->shape == CW_CIRCLE)
        fprintf(stream,
                "<path d='M%.1f %.1fm-%.1f 0a1 1 0 0 0 %.1f 0a1 1 0 0 0-%.1f 0' fill='%s' "
                "fill-opacity='.08' stroke='%s'>",
                a.x_m, a.y_m, radius, 2 * radius, 2 * radius, colour, colour);
    else
        write_line(figure, colour, stream);
    if (figure->text) {
        fputs("<title>", stream);
        cw_picture_write_text(figure->text, stream);
        fputs("</title>", stream);
    }
    fputs("</path>\n", stream);
}

static void write_legend(const struct cw_picture *picture, FILE *stream)
{
    for (size_t i = 0; i < picture->legend.count; i++) {
        struct cw_figure figure = picture->legend.items[i];
        struct cw_point at = {LEFT + PLOT_WIDTH + 28, TOP + 10 + LEGEND_ROW * (double)i};
        double rise = figure.shape == CW_BOX ? 6 : 0;
        bool is_centred = figure.shape < CW_LINE || figure.shape == CW_CIRCLE;
        figure.a = is_centred ? at : (struct cw_point){at.x_m - 9, at.y_m - rise};
        figure.b = (struct cw_point){at.x_m + 8, at.y_m + rise};
        figure.weight = fmin(figure.weight, 1.5);
        cw_picture_write_figure(&figure, stream);
        cw_picture_write_label((struct cw_point){at.x_m + 16, at.y_m + 4}, "", figure.legend,
                               stream);
    }
}

void cw_picture_write_svg(const struct cw_picture *picture, FILE *stream)
{
    struct frame frame = frame_of(picture);
    int width = LEFT + PLOT_WIDTH + LEGEND_WIDTH, height = TOP + PLOT_HEIGHT + BOTTOM;
    cw_picture_write_start(width, height, "sans-serif", stream);
    cw_picture_write_label((struct cw_point){LEFT, TOP - 16}, "font-size='16'", picture->title,
                           stream);
    write_ticks(&frame, true, stream);
    write_ticks(&frame, false, stream);
    cw_picture_write_label((struct cw_point){LEFT + PLOT_WIDTH / 2.0, height - 12},
                           "text-anchor='middle'", picture->x_label ? picture->x_label : "x, m",
                           stream);
    cw_picture_write_label((struct cw_point){-(TOP + PLOT_HEIGHT / 2.0), 16},
                           "text-anchor='middle' transform='rotate(-90)'",
                           picture->y_label ? picture->y_label : "y, m", stream);
    for (size_t i = 0; i < picture->figures.count; i++) {
        struct cw_figure figure = picture->figures.items[i];
        figure.a = to_pixels(&frame, figure.a);
        figure.b = to_pixels(&frame, figure.b);
        cw_picture_write_figure(&figure, stream);
    }
    fprintf(stream, "<rect x='%d' y='%d' width='%d' height='%d' fill='none' stroke='#999'/>\n",
            LEFT, TOP, PLOT_WIDTH, PLOT_HEIGHT);
    write_legend(picture, stream);
    fputs("</svg>\n", stream);
}
