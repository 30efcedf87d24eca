#include "workbench/sweep/table.h"

#include <string.h>

#include "common/diagnostic.h"
#include "common/output.h"
#include "emulator/scenes/table.h"
#include "workbench/sweep/store.h"

/* The columns of a sweep of runs. Each group is followed by the scenes' figures of its kind. */
enum group {
    MAIN, /* those that every sweep has */
    DETAIL,
    SAFETY,
    GROUPS,
};

static const struct cw_result_figure *const of_runs[GROUPS] = {
    (const struct cw_result_figure[]){
        {"converged", "Share of runs that converged", "converged"},
        {"convergence_s", "Convergence time", "convergence_s"},
        {0},
    },
    (const struct cw_result_figure[]){
        {"traffic.messages", "Messages", "messages"},
        {"traffic.bytes", "Control traffic", "bytes"},
        {"messages_per_agent", "Messages per agent", NULL},
        {"bytes_per_agent", "Control traffic per agent", NULL},
        {"agents", "Agents", NULL},
        {"degree", "Neighbours per agent", NULL},
        {0},
    },
    (const struct cw_result_figure[]){
        {"safety.clashes", "Clashes", NULL},
        {"host.worst_lag_s", "Worst lag of the machine", NULL},
        {"safety.clashes_at_end", "Clashes in the last plan", NULL},
        {0},
    },
};

static enum group group_of(const struct cw_result_figure *figure)
{
    return figure->column                                    ? MAIN
           : strstr(figure->path, "safety.") == figure->path ? SAFETY
                                                             : DETAIL;
}

static struct cw_column *find_column(const cw_table *table, const char *path)
{
    for (size_t i = 0; i < table->count; i++)
        if (strcmp(table->items[i].path, path) == 0)
            return &table->items[i];
    return NULL;
}

static bool is_name_taken(const struct cw_sweep *sweep, const char *name)
{
    for (size_t i = 0; i < sweep->keys.count; i++)
        if (strcmp(sweep->keys.items[i].name, name) == 0)
            return true;
    return strcmp(name, "seed") == 0 || strcmp(name, "format") == 0;
}

static void make_room(struct cw_column *column, size_t runs)
{
    if (column->values)
        return;
    column->values = cw_alloc(runs, sizeof *column->values);
    for (size_t run = 0; run < runs; run++)
        column->values[run] = NAN;
}

static void add_column(const struct cw_sweep *sweep, cw_table *table,
                       struct cw_result_figure figure)
{
    const char *name = figure.column ? figure.column : figure.path;
    if (!find_column(table, figure.path))
        CW_PUSH(*table,
                (struct cw_column){
                    .name = cw_format("%s%s", is_name_taken(sweep, name) ? "result." : "", name),
                    .path = cw_format("%s", figure.path),
                    .label = figure.label,
                });
}

/* Such a column stays even if no run has its figure. */
static void keep_column(const struct cw_sweep *sweep, cw_table *table,
                        struct cw_result_figure figure)
{
    add_column(sweep, table, figure);
    if (figure.column)
        make_room(find_column(table, figure.path), cw_sweep_run_count(sweep));
}

/* The columns of its variant appear only in a sweep that has their figures. */
static void add_columns_of_scene(const struct cw_sweep *sweep, cw_table *table,
                                 const struct cw_scene *scene, enum group group)
{
    for (const struct cw_result_figure *row = scene->figures; row && row->path; row++)
        if (group_of(row) == group)
            keep_column(sweep, table, *row);
    for (const struct cw_result_figure *row = scene->variant ? scene->variant->figures : NULL;
         row && row->path; row++)
        if (group_of(row) == group)
            add_column(sweep, table, *row);
}

static void add_columns_of_runs(const struct cw_sweep *sweep, cw_table *table)
{
    for (enum group group = 0; group < GROUPS; group++) {
        for (const struct cw_result_figure *row = of_runs[group]; row->path; row++)
            keep_column(sweep, table, *row);
        for (size_t i = 0; cw_scenes[i]; i++)
            add_columns_of_scene(sweep, table, cw_scenes[i], group);
    }
}

/* A sweep of a problem has a column for every figure of its section. */
static void add_row(const struct cw_sweep *sweep, size_t run, json_t *figures, cw_table *table)
{
    for (void *at = json_object_iter(figures); at; at = json_object_iter_next(figures, at)) {
        const char *path = json_object_iter_key(at);
        const json_t *value = json_object_iter_value(at);
        if (!json_is_number(value) && !json_is_boolean(value))
            continue;
        if (sweep->problem && strchr(path, '.'))
            add_column(sweep, table, (struct cw_result_figure){.path = path});
        struct cw_column *column = find_column(table, path);
        if (!column)
            continue;
        make_room(column, cw_sweep_run_count(sweep));
        column->is_truth = json_is_boolean(value);
        column->values[run] = column->is_truth ? json_is_true(value) : json_number_value(value);
    }
}

/* `seen` has a key for each figure of any run. */
static bool check_wanted(json_t *seen, const cw_table *table, const char *path,
                         struct cw_error *error)
{
    if (json_object_get(seen, path))
        return true;
    for (size_t i = 0; i < table->count; i++)
        if (table->items[i].label && strcmp(table->items[i].name, path) == 0)
            return true;
    struct cw_nearest nearest = {.wanted = path};
    for (void *at = json_object_iter(seen); at; at = json_object_iter_next(seen, at))
        cw_nearest_offer(&nearest, json_object_iter_key(at));
    return cw_fail(error, CW_BAD_INPUT, "the runs are kept, but none has the figure '%s'%s",
                   cw_excerpt(path).text, cw_nearest_question(&nearest).text);
}

static void free_column(struct cw_column *column)
{
    free(column->name);
    free(column->path);
    free(column->values);
}

static void drop_empty_columns(cw_table *table)
{
    size_t kept = 0;
    for (size_t i = 0; i < table->count; i++)
        if (table->items[i].values)
            table->items[kept++] = table->items[i];
        else
            free_column(&table->items[i]);
    table->count = kept;
}

bool cw_table_read(const struct cw_sweep *sweep, cw_sweep_words wanted, cw_table *table,
                   struct cw_error *error)
{
    size_t runs = cw_sweep_run_count(sweep);
    *table = (cw_table){0};
    if (sweep->problem)
        keep_column(sweep, table,
                    (struct cw_result_figure){"solved", "Share of runs solved", "solved"});
    else
        add_columns_of_runs(sweep, table);
    for (size_t i = 0; i < wanted.count; i++)
        add_column(sweep, table, (struct cw_result_figure){.path = wanted.items[i]});
    json_auto_t *seen = json_object();
    bool is_whole = true;
    for (size_t run = 0; is_whole && run < runs; run++) {
        json_auto_t *figures = cw_store_get(sweep, run);
        is_whole = figures || cw_fail(error, CW_NO_ANSWER, "it is not in %s/runs", sweep->folder);
        if (!is_whole)
            cw_sweep_blame(sweep, run, error);
        add_row(sweep, run, figures, table);
        json_object_update_missing(seen, figures);
    }
    for (size_t i = 0; is_whole && i < wanted.count; i++)
        is_whole = check_wanted(seen, table, wanted.items[i], error);
    drop_empty_columns(table);
    return is_whole;
}

void cw_table_free(cw_table *table)
{
    for (size_t i = 0; i < table->count; i++)
        free_column(&table->items[i]);
    free(table->items);
}
