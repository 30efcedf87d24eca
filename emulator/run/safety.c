#include "emulator/run/safety.h"

/* What a role's section counts in its own `safety` that no other role has. */
static const struct {
    const char *role, *key, *words;
} own_figures[] = {
    {"cover", "shared_posts", "posts held twice"},
    {"cover", "superseded_plans", "uses of a superseded plan"},
    {"relay", "routing_loops", "routing loops"},
    {"relay", "hops_out_of_range", "hops out of range"},
};

static json_t *safety_of(const json_t *result, const char *role)
{
    return json_object_get(json_object_get(result, role), "safety");
}

/* A scene's own `safety` counts towards the figures of the same names. */
static void add_scenes(json_t *safety, json_t *scenes)
{
    const char *name, *key;
    json_t *scene, *total;
    json_object_foreach(scenes, name, scene)
    {
        json_object_foreach(safety, key, total)
        {
            double sum =
                json_number_value(total) + cw_json_number(json_object_get(scene, "safety"), key);
            if (json_is_integer(total))
                json_integer_set(total, (json_int_t)sum);
            else
                json_real_set(total, sum);
        }
    }
    for (size_t i = 0; i < CW_COUNT(own_figures); i++) {
        json_t *figure =
            json_object_get(safety_of(scenes, own_figures[i].role), own_figures[i].key);
        if (figure)
            json_object_set(safety, own_figures[i].key, figure);
    }
}

static json_t *primary_users_json(const struct cw_run *run)
{
    const cw_sites *users = &run->world.surroundings.sites[CW_PRIMARY_USERS];
    double limit_w = run->world.scenario->spectrum.interference_threshold_w, worst_w = 0;
    json_t *over = json_array();
    for (size_t i = 0; i < users->count; i++) {
        double sum_w = cw_air_interference_w(&run->world, &run->audit.plan, &users->items[i]);
        worst_w = fmax(worst_w, sum_w);
        if (sum_w >= limit_w)
            json_array_append_new(
                over, json_pack("{ss sf}", "id", users->items[i].id, "interference_w", sum_w));
    }
    return json_pack("{sI sf so}", "count", (json_int_t)users->count, "worst_ratio",
                     worst_w / limit_w, "over_limit", over);
}

void cw_safety_add(const struct cw_run *run, json_t *result)
{
    const struct cw_breaches *breaches = &run->audit.breaches;
    json_t *safety = json_pack(
        "{sI sf sf sf sf sI sI}", "clashes", (json_int_t)breaches->count[CW_BREACH_PROTOCOL],
        "clash_s", cw_time_to_s(breaches->time[CW_BREACH_PROTOCOL]), "uncoordinated_clash_s",
        cw_time_to_s(breaches->time[CW_BREACH_UNCOORDINATED]), "reclaim_clash_s",
        cw_time_to_s(breaches->time[CW_BREACH_RECLAIM]), "sensing_lag_s",
        cw_time_to_s(breaches->time[CW_BREACH_SENSING]), "false_verdicts",
        (json_int_t)run->audit.false_verdicts, "clashes_at_end", (json_int_t)breaches->open.count);
    add_scenes(safety, run->scenes);
    json_object_set_new(result, "safety", safety);
    if (run->world.scenario->spectrum.channels == 0)
        return;
    json_t *users = primary_users_json(run);
    json_object_set_new(
        safety, "primary_users_over_limit",
        json_integer((json_int_t)json_array_size(json_object_get(users, "over_limit"))));
    json_object_set_new(result, "primary_users", users);
}

static void print_primary_users(const json_t *users, FILE *stream)
{
    size_t over = json_array_size(json_object_get(users, "over_limit"));
    if (cw_json_number(users, "count") > 0)
        fprintf(stream,
                "             %s%zu of %.0f primary users over the limit with interference summed; "
                "the worst gets %.2f times it\n",
                over > 0 ? "but " : "", over, cw_json_number(users, "count"),
                cw_json_number(users, "worst_ratio"));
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

void cw_safety_print(const json_t *result, FILE *stream)
{
    const json_t *safety = json_object_get(result, "safety");
    double clashes = cw_json_number(safety, "clashes");
    fputs("safety       ", stream);
    if (json_object_get(result, "cells") || json_object_get(result, "cluster") || clashes > 0)
        fprintf(stream, "%.0f clashes, ", clashes);
    for (size_t i = 0; i < CW_COUNT(own_figures); i++)
        if (json_object_get(safety, own_figures[i].key))
            fprintf(stream, "%.0f %s, ", cw_json_number(safety, own_figures[i].key),
                    own_figures[i].words);
    fprintf(stream, "%.0f false verdicts\n", cw_json_number(safety, "false_verdicts"));
    print_primary_users(json_object_get(result, "primary_users"), stream);
    print_causes(safety, stream);
}
