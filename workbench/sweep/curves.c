#include "workbench/sweep/curves.h"

#include <ctype.h>
#include <string.h>

#include "common/diagnostic.h"
#include "common/json.h"
#include "common/output.h"
#include "workbench/figures/plot.h"
#include "workbench/sweep/summary.h"

/* The plots against one key. */
struct view {
    const struct cw_sweep *sweep;
    const json_t *summary, *keys, *axis;
    size_t across, curves_by; /* the same key if there is no other */
};

static enum cw_plot_scale scale_of(const json_t *axis)
{
    const char *scale = cw_json_string(axis, "scale");
    return strcmp(scale, "log") == 0      ? CW_PLOT_LOG
           : strcmp(scale, "linear") == 0 ? CW_PLOT_LINEAR
                                          : CW_PLOT_CATEGORY;
}

static const char *label_of(const struct view *view, size_t key)
{
    return cw_json_string(json_array_get(view->keys, key), "label");
}

static bool is_held(const struct view *view, size_t key)
{
    return key != view->across && key != view->curves_by;
}

static struct cw_plot_curve curve_from(const struct view *view, const json_t *figure, size_t first)
{
    const json_t *positions = json_object_get(view->axis, "positions");
    double divisor = cw_json_number(json_object_get(figure, "axis"), "divisor");
    double most = cw_json_flag(figure, "is_share") ? 1 : INFINITY;
    struct cw_plot_curve curve = {0};
    if (view->curves_by != view->across)
        curve.name = cw_sweep_value(view->sweep, first, view->curves_by);
    for (size_t i = 0; i < json_array_size(positions); i++) {
        const json_t *estimate = cw_summary_estimate(
            view->summary, first + i * cw_sweep_stride(view->sweep, view->across),
            cw_json_string(figure, "name"));
        double mean = cw_json_number(estimate, "mean") / divisor,
               half_width = cw_json_number(estimate, "ci95") / divisor;
        if (estimate)
            CW_PUSH(curve.points,
                    (struct cw_plot_point){json_number_value(json_array_get(positions, i)), mean,
                                           mean - half_width, fmin(mean + half_width, most)});
    }
    return curve;
}

/* `first` is the point at which the held keys have their values, and the other two their first. */
static bool save_plot(const struct view *view, const json_t *figure, size_t first, const char *path,
                      struct cw_error *error)
{
    const struct cw_sweep *sweep = view->sweep;
    const json_t *axis = json_object_get(figure, "axis"),
                 *ticks = json_object_get(view->axis, "ticks"),
                 *positions = json_object_get(view->axis, "positions");
    struct cw_phrase held = {0};
    for (size_t key = 0; key < sweep->keys.count; key++)
        if (is_held(view, key))
            cw_phrase_add(&held, "%s%s = %s", *held.text ? ", " : "", label_of(view, key),
                          cw_sweep_value(sweep, first, key));
    bool has_curves = view->curves_by != view->across, has_points = false;
    CW_SCOPED(cw_plot)
    plot = {.x = {cw_json_string(view->axis, "title"), scale_of(view->axis)},
            .y = {cw_json_string(axis, "title"), scale_of(axis)},
            .note = held.text,
            .legend_title = has_curves ? label_of(view, view->curves_by) : NULL};
    for (size_t i = 0; i < json_array_size(ticks); i++)
        CW_PUSH(plot.ticks, (struct cw_plot_tick){json_number_value(json_array_get(positions, i)),
                                                  json_string_value(json_array_get(ticks, i))});
    size_t curves = has_curves ? sweep->keys.items[view->curves_by].values.count : 1;
    for (size_t i = 0; i < curves; i++) {
        struct cw_plot_curve curve =
            curve_from(view, figure, first + i * cw_sweep_stride(sweep, view->curves_by));
        has_points |= curve.points.count > 0;
        CW_PUSH(plot.curves, curve);
    }
    struct cw_output output;
    bool is_saved = !has_points || cw_output_open(&output, path, 0666, error);
    if (has_points && is_saved) {
        cw_plot_write_svg(&plot, output.stream);
        is_saved = cw_output_finish(&output, 1, error);
    }
    return is_saved;
}

/* A key may hold any id. One that had to be changed is told from the others by its position. */
static struct cw_phrase file_name_of(const char *name, size_t position)
{
    struct cw_phrase plain = {0};
    cw_phrase_add(&plain, "%.80s", name);
    for (char *at = plain.text; *at; at++)
        if (!isalnum((unsigned char)*at) && *at != '.' && *at != '-')
            *at = '_';
    if (strcmp(plain.text, name) != 0)
        cw_phrase_add(&plain, "_%zu", position + 1);
    return plain;
}

static bool save_plots(const struct view *view, size_t position, const char *folder,
                       struct cw_error *error)
{
    const struct cw_sweep *sweep = view->sweep;
    const json_t *figure = json_array_get(json_object_get(view->summary, "figures"), position);
    bool is_saved = true;
    for (size_t point = 0, count = 0; is_saved && point < cw_sweep_point_count(sweep); point++) {
        if (cw_sweep_choice(sweep, point, view->across) > 0 ||
            cw_sweep_choice(sweep, point, view->curves_by) > 0)
            continue;
        struct cw_phrase name = file_name_of(cw_json_string(figure, "name"), position);
        cw_phrase_add(&name, "-by-%s",
                      file_name_of(sweep->keys.items[view->across].name, view->across).text);
        if (sweep->keys.count > 2)
            cw_phrase_add(&name, "-%zu", ++count);
        CW_SCRATCH char *path = cw_format("%s/%s.svg", folder, name.text);
        is_saved = save_plot(view, figure, point, path, error);
    }
    return is_saved;
}

bool cw_curves_save(const struct cw_sweep *sweep, const json_t *summary, const char *folder,
                    struct cw_error *error)
{
    struct view view = {sweep, summary, .keys = json_object_get(summary, "keys")};
    size_t figures = json_array_size(json_object_get(summary, "figures"));
    bool is_saved = cw_output_make_folder(folder, error);
    for (; is_saved && view.across < sweep->keys.count; view.across++) {
        view.axis = json_object_get(json_array_get(view.keys, view.across), "axis");
        const json_t *other = json_object_get(view.axis, "curves_by");
        view.curves_by = json_is_null(other) ? view.across : (size_t)json_integer_value(other);
        for (size_t figure = 0; is_saved && figure < figures; figure++)
            is_saved = save_plots(&view, figure, folder, error);
    }
    return is_saved;
}
