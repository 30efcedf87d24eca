#include "workbench/sweep/axes.h"

#include <fnmatch.h>
#include <string.h>

#include "common/diagnostic.h"
#include "common/json.h"
#include "common/number.h"
#include "workbench/sweep/summary.h"

#define LOG_KEY_RATIO 8     /* of the largest value to the smallest */
#define LOG_FIGURE_RATIO 50 /* the same for means */

/* By a figure's name. The last row is for plain counts. */
static const struct unit {
    const char *pattern;
    const char *multiples[3]; /* of 1, 1e3 and 1e6 */
} units[] = {
    {"*_per_s", {"1/s"}},
    {"*_bps", {"bit/s", "kbit/s", "Mbit/s"}},
    {"*_hz", {"Hz", "kHz", "MHz"}},
    {"*bytes", {"B", "kB", "MB"}},
    {"bytes_per_agent", {"B", "kB", "MB"}},
    {"*_ms", {"ms", "s"}},
    {"*_s", {"s"}},
    {"*_m", {"m", "km"}},
    {"*", {"", "thousands", "millions"}},
};

static bool is_for(const char *option, const char *name)
{
    size_t length = strlen(name);
    return strncmp(option, name, length) == 0 && option[length] == '=';
}

/* The text of the last option given for a name, or NULL. */
static const char *option_for(cw_sweep_words options, const char *name)
{
    for (size_t i = options.count; i-- > 0;)
        if (is_for(options.items[i], name))
            return options.items[i] + strlen(name) + 1;
    return NULL;
}

bool cw_axes_check(const struct cw_sweep *sweep, const struct cw_axis_options *options,
                   struct cw_error *error)
{
    for (size_t i = 0; i < options->labels.count; i++)
        if (!strchr(options->labels.items[i], '='))
            return cw_fail(error, CW_BAD_INPUT,
                           "--label %s: write NAME=TEXT, as in nodes.count=Stations",
                           cw_excerpt(options->labels.items[i]).text);
    for (size_t i = 0; i < options->measures.count; i++) {
        bool is_varied = false;
        for (size_t key = 0; key < sweep->keys.count; key++)
            is_varied |= is_for(options->measures.items[i], sweep->keys.items[key].name);
        if (!is_varied)
            return cw_fail(error, CW_BAD_INPUT,
                           "--axis %s: write KEY=FIGURE with a key of --vary, as in "
                           "nodes.spacing_m=degree",
                           cw_excerpt(options->measures.items[i]).text);
    }
    return true;
}

static json_t *find_named(const json_t *list, const char *name, size_t length)
{
    for (size_t i = 0; i < json_array_size(list); i++) {
        const char *candidate = cw_json_string(json_array_get(list, i), "name");
        if (strlen(candidate) == length && strncmp(candidate, name, length) == 0)
            return json_array_get(list, i);
    }
    return NULL;
}

static bool relabel(json_t *summary, const char *option, struct cw_error *error)
{
    size_t length = strcspn(option, "=");
    json_t *named = find_named(json_object_get(summary, "keys"), option, length);
    if (!named)
        named = find_named(json_object_get(summary, "figures"), option, length);
    if (!named)
        return cw_fail(error, CW_BAD_INPUT,
                       "--label %s: the runs are kept, but that is no varied key and no column",
                       cw_excerpt(option).text);
    json_object_set_new(named, "label", cw_json_text(option + length + 1));
    return true;
}

static json_t *figure_axis(const json_t *summary, const json_t *figure)
{
    const char *name = cw_json_string(figure, "name"), *label = cw_json_string(figure, "label");
    double least = INFINITY, most = 0, divisor = 1;
    for (size_t point = 0; point < json_array_size(json_object_get(summary, "points")); point++) {
        const json_t *estimate = cw_summary_estimate(summary, point, name);
        if (estimate) {
            least = fmin(least, cw_json_number(estimate, "mean"));
            most = fmax(most, cw_json_number(estimate, "mean"));
        }
    }
    bool is_log = least > 0 && most > LOG_FIGURE_RATIO * least && !cw_json_flag(figure, "is_share");
    const struct unit *unit = units;
    while (fnmatch(unit->pattern, name, 0) != 0)
        unit++;
    size_t step = 0;
    double largest_shown = *unit->multiples[0] ? 5e3 : 1e5;
    for (; step < 2 && unit->multiples[step + 1] && most >= largest_shown * divisor; step++)
        divisor *= 1e3;
    const char *symbol = unit->multiples[step];
    return json_pack("{so ss sf}", "title",
                     *symbol ? json_sprintf("%s (%s)", label, symbol) : json_string(label), "scale",
                     is_log ? "log" : "linear", "divisor", divisor);
}

/* The mean of a figure over the points at which a key has one value; NAN if none has it. */
static double measure(const struct cw_sweep *sweep, const json_t *summary, size_t key,
                      size_t choice, const char *figure)
{
    double sum = 0, count = 0;
    for (size_t point = 0; point < cw_sweep_point_count(sweep); point++) {
        const json_t *estimate = cw_sweep_choice(sweep, point, key) == choice
                                     ? cw_summary_estimate(summary, point, figure)
                                     : NULL;
        sum += cw_json_number(estimate, "mean");
        count += estimate != NULL;
    }
    return count > 0 ? sum / count : NAN;
}

/* Values that grow by factors, and so crowd at the low end, get a logarithmic scale. */
static const char *scale_of(const double *positions, size_t count)
{
    double least = INFINITY, most = -INFINITY;
    size_t crowded = 0;
    for (size_t i = 0; i < count; i++) {
        if (isnan(positions[i]))
            return "category";
        least = fmin(least, positions[i]);
        most = fmax(most, positions[i]);
    }
    for (size_t i = 0; i < count; i++)
        crowded += positions[i] < least + (most - least) / 4;
    bool is_log = least > 0 && most >= LOG_KEY_RATIO * least && count > 2 && 2 * crowded >= count;
    return most <= least ? "category" : is_log ? "log" : "linear";
}

/* `figure` is the one that places the values, or NULL. */
static json_t *key_axis(const struct cw_sweep *sweep, const json_t *summary, size_t key,
                        const json_t *figure)
{
    const json_t *entry = json_array_get(json_object_get(summary, "keys"), key);
    const json_t *other = json_object_get(figure, "axis");
    cw_sweep_words values = sweep->keys.items[key].values;
    CW_SCRATCH double *numbers = cw_alloc(values.count, sizeof *numbers);
    for (size_t i = 0; i < values.count; i++)
        if (figure)
            numbers[i] = measure(sweep, summary, key, i, cw_json_string(figure, "name")) /
                         cw_json_number(other, "divisor");
        else if (cw_number_parse(values.items[i], '.', &numbers[i]) != CW_NUMBER_OK)
            numbers[i] = NAN;
    const char *scale = scale_of(numbers, values.count);
    bool is_category = strcmp(scale, "category") == 0, is_measured = figure && !is_category;
    json_t *positions = json_array(), *ticks = json_array();
    for (size_t i = 0; i < values.count; i++) {
        json_array_append_new(positions, json_real(is_category ? (double)i : numbers[i]));
        json_array_append_new(ticks, is_measured ? json_sprintf("%.3g", numbers[i])
                                                 : cw_json_text(values.items[i]));
    }
    return json_pack("{ss ss so so}", "title",
                     is_measured ? cw_json_string(other, "title") : cw_json_string(entry, "label"),
                     "scale", scale, "positions", positions, "ticks", ticks);
}

/* Names, such as those of algorithms, make better curves than numbers do. */
static json_t *curves_by(const json_t *keys, size_t across)
{
    size_t best = 0, best_merit = 0;
    for (size_t i = 0; i < json_array_size(keys); i++) {
        const json_t *key = json_array_get(keys, i);
        bool is_named =
            strcmp(cw_json_string(json_object_get(key, "axis"), "scale"), "category") == 0;
        size_t merit = json_array_size(json_object_get(key, "values")) < 2 ? 1 : is_named ? 3 : 2;
        if (i != across && merit > best_merit) {
            best = i;
            best_merit = merit;
        }
    }
    return best_merit ? json_integer((json_int_t)best) : json_null();
}

bool cw_axes_add(const struct cw_sweep *sweep, const struct cw_axis_options *options,
                 json_t *summary, struct cw_error *error)
{
    json_t *keys = json_object_get(summary, "keys"), *figures = json_object_get(summary, "figures");
    for (size_t i = 0; i < options->labels.count; i++)
        if (!relabel(summary, options->labels.items[i], error))
            return false;
    for (size_t i = 0; i < json_array_size(figures); i++) {
        json_t *figure = json_array_get(figures, i);
        json_object_set_new(figure, "axis", figure_axis(summary, figure));
    }
    for (size_t key = 0; key < sweep->keys.count; key++) {
        const char *name = option_for(options->measures, sweep->keys.items[key].name);
        const json_t *figure = name ? find_named(figures, name, strlen(name)) : NULL;
        if (name && !figure)
            return cw_fail(error, CW_BAD_INPUT,
                           "--axis: the runs are kept, but there is no column '%s'; --figure adds "
                           "one",
                           cw_excerpt(name).text);
        json_object_set_new(json_array_get(keys, key), "axis",
                            key_axis(sweep, summary, key, figure));
    }
    for (size_t key = 0; key < sweep->keys.count; key++)
        json_object_set_new(json_object_get(json_array_get(keys, key), "axis"), "curves_by",
                            curves_by(keys, key));
    return true;
}
