#include "emulator/run/safety.h"

void cw_safety_add(json_t *safety, const json_t *own)
{
    for (void *at = json_object_iter(safety); at; at = json_object_iter_next(safety, at)) {
        json_t *total = json_object_iter_value(at);
        double sum = json_number_value(total) + cw_json_number(own, json_object_iter_key(at));
        if (json_is_integer(total))
            json_integer_set(total, (json_int_t)sum);
        else
            json_real_set(total, sum);
    }
}

json_t *cw_safety_json(const struct cw_run *run)
{
    json_t *safety =
        json_pack("{si sf sf sf sf sI si}", "clashes", 0, "clash_s", 0.0, "uncoordinated_clash_s",
                  0.0, "reclaim_clash_s", 0.0, "sensing_lag_s", 0.0, "false_verdicts",
                  (json_int_t)run->audit.false_verdicts, "clashes_at_end", 0);
    for (size_t i = 0; i < run->scenes.count; i++) {
        const struct cw_scene *scene = run->scenes.items[i].scene;
        const json_t *own = json_object_get(json_object_get(run->sections, scene->name), "safety");
        cw_safety_add(safety, own);
        for (const struct cw_safety_count *row = scene->safety_counts; row && row->key; row++)
            json_object_set_new(safety, row->key,
                                json_integer((json_int_t)cw_json_number(own, row->key)));
    }
    return safety;
}

static void print_causes(const json_t *safety, FILE *stream)
{
    static const char *const causes[][2] = {
        {"clash_s", "that the protocol should have prevented"},
        {"uncoordinated_clash_s", "between rivals with no control path"},
        {"reclaim_clash_s", "after reclaiming from a silent rival"},
        {"sensing_lag_s", "before a station had sensed a change"},
    };
    if (cw_json_number(safety, "clashes_at_end") > 0)
        fprintf(stream,
                "             but the last plan is unsafe: %.0f pairs that could not agree clash "
                "in it\n",
                cw_json_number(safety, "clashes_at_end"));
    for (size_t i = 0; i < CW_COUNT(causes); i++)
        if (cw_json_number(safety, causes[i][0]) > 0)
            fprintf(stream, "             %.3f s of clashes %s\n",
                    cw_json_number(safety, causes[i][0]), causes[i][1]);
}

void cw_safety_print(const struct cw_run *run, const json_t *result, FILE *stream)
{
    const json_t *safety = json_object_get(result, "safety");
    const struct cw_open_scene *open = run->scenes.items;
    bool shows_clashes = cw_json_number(safety, "clashes") > 0;
    for (size_t i = 0; i < run->scenes.count; i++)
        shows_clashes |=
            open[i].scene->shares_spectrum && json_object_get(result, open[i].scene->name);
    fputs("safety       ", stream);
    if (shows_clashes)
        fprintf(stream, "%.0f clashes, ", cw_json_number(safety, "clashes"));
    for (size_t i = 0; i < run->scenes.count; i++)
        for (const struct cw_safety_count *row = open[i].scene->safety_counts; row && row->key;
             row++)
            fprintf(stream, "%.0f %s, ", cw_json_number(safety, row->key), row->words);
    fprintf(stream, "%.0f false verdicts\n", cw_json_number(safety, "false_verdicts"));
    for (size_t i = 0; i < run->scenes.count; i++)
        if (open[i].scene->print_safety)
            open[i].scene->print_safety(result, stream);
    print_causes(safety, stream);
}
