#include "workbench/sweep/summary.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>
#include <inttypes.h>
#include <string.h>

#include "common/json.h"

static json_t *estimate(const double *sample, size_t count)
{
    double mean = gsl_stats_mean(sample, 1, count), sd = NAN, half_width = NAN;
    if (count > 1) {
        sd = gsl_stats_sd_m(sample, 1, count, mean);
        half_width = gsl_cdf_tdist_Pinv(0.975, (double)count - 1) * sd / sqrt((double)count);
    }
    return json_pack("{sI sf so? so? sf sf}", "runs", (json_int_t)count, "mean", mean, "ci95",
                     json_real(half_width), "sd", json_real(sd), "min",
                     gsl_stats_min(sample, 1, count), "max", gsl_stats_max(sample, 1, count));
}

/* A run that was cut off has a last change, but no time of convergence. */
static json_t *estimates_at(const struct cw_sweep *sweep, const cw_table *table, size_t point)
{
    json_t *estimates = json_object();
    CW_SCRATCH double *sample = cw_alloc(sweep->seed_count, sizeof *sample);
    for (size_t i = 0; i < table->count; i++) {
        const struct cw_column *column = &table->items[i];
        bool needs_answer = strcmp(column->name, "convergence_s") == 0;
        size_t count = 0, first = point * sweep->seed_count;
        for (size_t run = first; run < first + sweep->seed_count; run++)
            if (!isnan(column->values[run]) && (!needs_answer || table->items[0].values[run] > 0))
                sample[count++] = column->values[run];
        if (count)
            json_object_set_new(estimates, column->name, estimate(sample, count));
    }
    return estimates;
}

static json_t *points_json(const struct cw_sweep *sweep, const cw_table *table)
{
    json_t *points = json_array();
    for (size_t point = 0; point < cw_sweep_point_count(sweep); point++) {
        json_t *values = json_array();
        for (size_t key = 0; key < sweep->keys.count; key++)
            json_array_append_new(values, cw_json_text(cw_sweep_value(sweep, point, key)));
        json_array_append_new(points, json_pack("{so so}", "values", values, "figures",
                                                estimates_at(sweep, table, point)));
    }
    return points;
}

static json_t *texts_json(const char *const *texts, size_t count)
{
    json_t *list = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(list, cw_json_text(texts[i]));
    return list;
}

static json_t *keys_json(const struct cw_sweep *sweep)
{
    json_t *keys = json_array();
    for (size_t i = 0; i < sweep->keys.count; i++) {
        const struct cw_sweep_key *key = &sweep->keys.items[i];
        json_array_append_new(
            keys, json_pack("{so so so}", "name", cw_json_text(key->name), "label",
                            cw_json_text(key->name), "values",
                            texts_json((const char *const *)key->values.items, key->values.count)));
    }
    return keys;
}

static json_t *figures_json(const cw_table *table)
{
    json_t *figures = json_array();
    for (size_t i = 0; i < table->count; i++) {
        const struct cw_column *column = &table->items[i];
        json_array_append_new(figures, json_pack("{ss ss sb}", "name", column->name, "label",
                                                 column->label ? column->label : column->name,
                                                 "is_share", column->is_truth));
    }
    return figures;
}

json_t *cw_summary_json(const struct cw_sweep *sweep, const cw_table *table)
{
    size_t runs = cw_sweep_run_count(sweep), answered = 0;
    for (size_t run = 0; run < runs; run++)
        answered += table->items[0].values[run] > 0;
    const char *slash = strrchr(sweep->path, '/');
    return json_pack(
        "{si so ss? ss? ss? so? so so sI sI so so so}", "format", CW_SWEEP_FORMAT, "scenario",
        cw_json_text(slash ? slash + 1 : sweep->path), "backend",
        sweep->problem ? NULL : sweep->backend->name, "problem",
        sweep->problem ? sweep->problem->name : NULL, "algorithm", sweep->algorithm, "time_limit_s",
        sweep->time_limit_s > 0 ? json_real(sweep->time_limit_s) : NULL, "settings",
        texts_json(sweep->settings.items, sweep->settings.count), "seeds",
        json_sprintf("%" PRIu64 "..%" PRIu64, sweep->first_seed, cw_sweep_seed(sweep, runs - 1)),
        "runs", (json_int_t)runs, "answered", (json_int_t)answered, "keys", keys_json(sweep),
        "figures", figures_json(table), "points", points_json(sweep, table));
}

const json_t *cw_summary_estimate(const json_t *summary, size_t point, const char *figure)
{
    const json_t *at = json_array_get(json_object_get(summary, "points"), point);
    return json_object_get(json_object_get(at, "figures"), figure);
}
