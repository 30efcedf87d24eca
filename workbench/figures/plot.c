#include "workbench/figures/plot.h"

#include <string.h>

#include "common/number.h"
#include "common/output.h"

enum {
    WIDTH = 420,
    LEFT = 62,
    RIGHT = WIDTH - 12,
    TOP = 10,
    BOTTOM = TOP + 220,
    INSET = 12, /* between the frame and the outermost x */
    ROW = 17,
    SAMPLE = 28, /* the length of a line in the legend */
    LETTER = 7,  /* roughly, its width */
    MOST_LETTERS = (WIDTH - 2 * SAMPLE) / LETTER,
};

#define CENTRED "text-anchor='middle'"

static const enum cw_shape marks[] = {CW_DOT, CW_SQUARE, CW_TRIANGLE, CW_DIAMOND, CW_CROSS};
static const char *const dashes[] = {"none", "6 3", "2 3", "8 3 2 3"};

struct scale {
    double low, high, from_px, to_px;
    bool is_log;
};

struct frame {
    struct scale x, y;
};

/* What lies beyond the scale is drawn at its end. */
static double to_pixel(struct scale scale, double value)
{
    value = fmin(fmax(value, scale.low), scale.high);
    double share = scale.is_log ? log(value / scale.low) / log(scale.high / scale.low)
                                : (value - scale.low) / (scale.high - scale.low);
    return scale.from_px + share * (scale.to_px - scale.from_px);
}

static struct scale scale_x(const struct cw_plot *plot)
{
    double low = plot->ticks.items[0].x, high = plot->ticks.items[plot->ticks.count - 1].x;
    if (plot->x.scale == CW_PLOT_CATEGORY)
        return (struct scale){low - 0.5, high + 0.5, LEFT, RIGHT, false};
    return (struct scale){low, high, LEFT + INSET, RIGHT - INSET, plot->x.scale == CW_PLOT_LOG};
}

/* A linear scale includes 0, so that differences look as large as they are. A logarithmic one
 * follows an interval down to a tenth of its mean. */
static struct scale scale_y(const struct cw_plot *plot)
{
    double least = INFINITY, most = -INFINITY, log_floor = INFINITY;
    for (size_t i = 0; i < plot->curves.count; i++)
        for (size_t j = 0; j < plot->curves.items[i].points.count; j++) {
            struct cw_plot_point point = plot->curves.items[i].points.items[j];
            least = fmin(least, point.y < 0 ? point.low : point.y);
            most = fmax(most, point.high);
            log_floor = fmin(log_floor, fmin(point.y / 1.5, fmax(point.low, point.y / 10)));
        }
    if (plot->y.scale == CW_PLOT_LOG)
        return (struct scale){log_floor, most * 1.5, BOTTOM, TOP, true};
    least = fmin(least, 0);
    most = most > least ? fmax(most, 0) : least + 1;
    double room = 0.06 * (most - least);
    return (struct scale){least < 0 ? least - room : 0, most + room, BOTTOM, TOP, false};
}

/* Cuts a text to a number of letters. The caller frees it. */
static char *shortened(const char *text, size_t letters)
{
    size_t size = 0, seen = 0;
    for (; text[size] && (seen < letters || (text[size] & 0xc0) == 0x80); size++)
        seen += (text[size] & 0xc0) != 0x80;
    return cw_format("%.*s%s", (int)size, text, text[size] ? "\xe2\x80\xa6" : "");
}

static void write_label(double x, double y, const char *attributes, const char *text,
                        size_t letters, FILE *stream)
{
    CW_SCRATCH char *shown = shortened(text, letters);
    cw_picture_write_label((struct cw_point){x, y}, attributes, shown, stream);
}

static void write_tick(struct scale scale, bool is_x, double value, const char *text, FILE *stream)
{
    char number[32];
    snprintf(number, sizeof number, "%.7g", value + 0.0);
    double at = to_pixel(scale, value);
    if (is_x)
        fprintf(stream, "<path d='M%.1f %dv4' stroke='#222'/>\n", at, BOTTOM);
    else
        fprintf(stream, "<path d='M%d %.1fH%d' stroke='#e4e4e4'/>\n", LEFT, at, RIGHT);
    cw_picture_write_label((struct cw_point){is_x ? at : LEFT - 6, is_x ? BOTTOM + ROW : at + 4},
                           is_x ? CENTRED : "text-anchor='end'", text ? text : number, stream);
}

static void write_round_ticks(struct scale scale, bool is_x, FILE *stream)
{
    double step = cw_picture_tick_step(scale.high - scale.low, 6),
           first = ceil(scale.low / step - 1e-9);
    for (int i = 0; i < 8 && (first + i) * step <= scale.high + step * 1e-9; i++)
        write_tick(scale, is_x, (first + i) * step, NULL, stream);
}

static void write_log_ticks(struct scale scale, FILE *stream)
{
    static const double factors[] = {1, 2, 5};
    int first = (int)floor(log10(scale.low)), last = (int)floor(log10(scale.high));
    size_t factor_count = scale.high / scale.low < 500 ? CW_COUNT(factors) : 1;
    for (int power = first; power <= last; power += 1 + (last - first) / 10)
        for (size_t i = 0; i < factor_count; i++) {
            double value = factors[i] * pow(10, power);
            if (value >= scale.low && value <= scale.high)
                write_tick(scale, false, value, NULL, stream);
        }
}

/* A label that would overlap the one before is left out. */
static void write_given_ticks(const struct cw_plot *plot, struct scale scale, FILE *stream)
{
    size_t letters = CW_MAX((RIGHT - LEFT) / LETTER / plot->ticks.count, 8) - 1;
    double free_from = -INFINITY;
    for (size_t i = 0; i < plot->ticks.count; i++) {
        struct cw_plot_tick tick = plot->ticks.items[i];
        CW_SCRATCH char *text = shortened(tick.text, letters);
        double at = to_pixel(scale, tick.x);
        double half = (double)CW_MIN(strlen(text), letters) * LETTER / 2;
        if (at - half >= free_from) {
            write_tick(scale, true, tick.x, text, stream);
            free_from = at + half + 2;
        }
    }
}

static void write_axes(const struct cw_plot *plot, struct frame frame, FILE *stream)
{
    if (frame.y.is_log)
        write_log_ticks(frame.y, stream);
    else
        write_round_ticks(frame.y, false, stream);
    if (plot->x.scale == CW_PLOT_LINEAR)
        write_round_ticks(frame.x, true, stream);
    else
        write_given_ticks(plot, frame.x, stream);
    fprintf(stream, "<path d='M%d %dV%dH%d' fill='none' stroke='#222'/>\n", LEFT, TOP, BOTTOM,
            RIGHT);
    write_label((LEFT + RIGHT) / 2.0, BOTTOM + 2 * ROW + 2, CENTRED, plot->x.title, MOST_LETTERS,
                stream);
    write_label(-(TOP + BOTTOM) / 2.0, 14,
                strlen(plot->y.title) > 34 ? CENTRED " transform='rotate(-90)' font-size='9'"
                                           : CENTRED " transform='rotate(-90)'",
                plot->y.title, MOST_LETTERS, stream);
}

static void write_mark(size_t series, double x, double y, FILE *stream)
{
    enum cw_shape shape = marks[series % CW_COUNT(marks)];
    struct cw_figure mark = {shape,
                             {x, y},
                             .colour = (enum cw_colour)(series % CW_SERIES),
                             .weight = shape == CW_DOT ? 1.1 : 0.75};
    cw_picture_write_figure(&mark, stream);
}

static const char *colour_of(size_t series)
{
    return cw_picture_colour((enum cw_colour)(series % CW_SERIES));
}

static void end_line(size_t series, FILE *stream)
{
    fprintf(stream, "' fill='none' stroke='%s' stroke-width='1.6' stroke-dasharray='%s'/>\n",
            colour_of(series), dashes[series % CW_COUNT(dashes)]);
}

static void write_band_and_line(const struct cw_plot_curve *curve, size_t series,
                                struct frame frame, FILE *stream)
{
    const struct cw_plot_point *points = curve->points.items;
    fputs("<path d='M", stream);
    for (size_t i = 0; i < curve->points.count; i++)
        fprintf(stream, " %.1f,%.1f", to_pixel(frame.x, points[i].x),
                to_pixel(frame.y, points[i].high));
    for (size_t i = curve->points.count; i-- > 0;)
        fprintf(stream, " %.1f,%.1f", to_pixel(frame.x, points[i].x),
                to_pixel(frame.y, points[i].low));
    fprintf(stream, "z' fill='%s' fill-opacity='.2'/>\n<path d='M", colour_of(series));
    for (size_t i = 0; i < curve->points.count; i++)
        fprintf(stream, " %.1f,%.1f", to_pixel(frame.x, points[i].x),
                to_pixel(frame.y, points[i].y));
    end_line(series, stream);
}

static void write_curve(const struct cw_plot *plot, size_t series, struct frame frame, FILE *stream)
{
    const struct cw_plot_curve *curve = &plot->curves.items[series];
    bool is_category = plot->x.scale == CW_PLOT_CATEGORY;
    bool has_band = !is_category && curve->points.count > 1;
    double shift =
        is_category ? 0.6 * (((double)series + 0.5) / (double)plot->curves.count - 0.5) : 0;
    if (has_band)
        write_band_and_line(curve, series, frame, stream);
    for (size_t i = 0; i < curve->points.count; i++) {
        struct cw_plot_point point = curve->points.items[i];
        double x = to_pixel(frame.x, point.x + shift);
        if (!has_band)
            fprintf(stream, "<path d='M%.1f %.1fh8h-4V%.1fh-4h8' fill='none' stroke='%s'/>\n",
                    x - 4, to_pixel(frame.y, point.low), to_pixel(frame.y, point.high),
                    colour_of(series));
        write_mark(series, x, to_pixel(frame.y, point.y), stream);
    }
}

/* Writes what stands above the plot, and returns its height. */
static int write_heading(const struct cw_plot *plot, FILE *stream)
{
    int x = WIDTH, y = 0;
    if (*plot->note)
        write_label(4, y += ROW, "font-size='10'", plot->note, MOST_LETTERS + 20, stream);
    if (plot->legend_title)
        write_label(LEFT, y += ROW, "fill='#555'", plot->legend_title, MOST_LETTERS, stream);
    for (size_t i = 0; plot->legend_title && i < plot->curves.count; i++) {
        const char *name = plot->curves.items[i].name;
        size_t letters = (WIDTH - LEFT - SAMPLE) / LETTER - 2;
        int width = SAMPLE + 8 + LETTER * (int)CW_MIN(strlen(name), letters);
        if (x + width > WIDTH) {
            x = LEFT;
            y += ROW;
        }
        fprintf(stream, "<path d='M%d %dh%d", x, y - 4, SAMPLE);
        end_line(i, stream);
        write_mark(i, x + SAMPLE / 2.0, y - 4, stream);
        write_label(x + SAMPLE + 4, y, "", name, letters, stream);
        x += width + 4;
    }
    return y;
}

void cw_plot_write_svg(struct cw_plot *plot, FILE *stream)
{
    /* Points and ticks both start with their x. */
    cw_sort(plot->ticks.items, plot->ticks.count, sizeof *plot->ticks.items, cw_number_compare);
    for (size_t i = 0; i < plot->curves.count; i++)
        cw_sort(plot->curves.items[i].points.items, plot->curves.items[i].points.count,
                sizeof(struct cw_plot_point), cw_number_compare);
    struct frame frame = {scale_x(plot), scale_y(plot)};
    struct cw_memory_file heading;
    int top = write_heading(plot, cw_memory_file_open(&heading)), height = top + BOTTOM + 44;
    cw_picture_write_start(WIDTH, height, "Helvetica, Arial, sans-serif", stream);
    fprintf(stream, "%s<g transform='translate(0 %d)'>\n", cw_memory_file_close(&heading), top);
    write_axes(plot, frame, stream);
    for (size_t i = 0; i < plot->curves.count; i++)
        write_curve(plot, i, frame, stream);
    fputs("</g>\n</svg>\n", stream);
    free(heading.text);
}

void cw_plot_free(struct cw_plot *plot)
{
    for (size_t i = 0; i < plot->curves.count; i++)
        free(plot->curves.items[i].points.items);
    free(plot->curves.items);
    free(plot->ticks.items);
}
