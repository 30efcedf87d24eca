#include "workbench/solve/fairness/json.h"

#include <string.h>

#include "emulator/scenes/cell/json.h"
#include "solvers/fairness/occupancy.h"

struct wording {
    const char *key, *text;
};

enum reason {
    OUT_OF_REACH,
    PRIMARIES,
    CROWDED_OUT,
};

static const struct wording reasons[] = {
    [OUT_OF_REACH] = {"out_of_reach", "out of every station's reach"},
    [PRIMARIES] = {"primaries", "barred from every channel by primaries"},
    [CROWDED_OUT] = {"crowded_out", "crowded out by the other users"},
};

static const struct wording stops[] = {
    [CW_FAIR_OUT_OF_TIME] = {"time_limit", "at the time limit; --time-limit gives it longer"},
    [CW_FAIR_TOO_LARGE] = {"size", "because the integer programme would be too large"},
    [CW_FAIR_ROUNDING] = {"rounding", "because rounding left a programme unsettled"},
};

static json_t *unserved_json(const struct cw_fair_map *map, const struct cw_plan *plan)
{
    CW_SCRATCH bool *is_served = cw_alloc(map->users, sizeof *is_served);
    for (size_t i = 0; i < plan->links.count; i++)
        is_served[plan->links.items[i].user] = true;
    json_t *unserved = json_array();
    for (size_t user = 0; user < map->users; user++) {
        if (is_served[user])
            continue;
        enum reason reason = CROWDED_OUT;
        if (map->first_option[user] == map->first_option[user + 1])
            reason = cw_fair_map_reaches(map, user) ? PRIMARIES : OUT_OF_REACH;
        const char *id = map->network->surroundings.sites[CW_USERS].items[user].id;
        json_array_append_new(unserved,
                              json_pack("{ss ss}", "user", id, "reason", reasons[reason].key));
    }
    return unserved;
}

json_t *cw_fairness_json(const char *algorithm, const struct cw_fair_map *map,
                         const struct cw_fair_answer *answer)
{
    json_t *section = json_pack(
        "{ss sb sb sf sf so? sI sI ss?}", "algorithm", algorithm, "all_served",
        answer->plan.links.count == map->users, "optimal", cw_fair_is_optimal(map, answer),
        "min_rate_bps", cw_fair_plan_slowest_bps(map, &answer->plan, 0), "bound_bps",
        answer->bound_bps, "relaxation_bps", json_real(answer->relaxation_bps),
        "users_served_bound", (json_int_t)answer->most_served, "rounds", (json_int_t)answer->rounds,
        "stopped", stops[answer->stop].key);
    json_object_update_new(section, cw_cells_json(algorithm, map->network, &answer->plan));
    json_object_set_new(section, "unserved", unserved_json(map, &answer->plan));
    return section;
}

static bool has_reason(const json_t *entry, size_t reason)
{
    return strcmp(cw_json_string(entry, "reason"), reasons[reason].key) == 0;
}

static size_t count_unserved(const json_t *section, size_t reason)
{
    const json_t *unserved = json_object_get(section, "unserved");
    size_t count = 0;
    for (size_t i = 0; i < json_array_size(unserved); i++)
        count += has_reason(json_array_get(unserved, i), reason);
    return count;
}

bool cw_fairness_check_all_served(const json_t *section, struct cw_error *error)
{
    if (cw_json_flag(section, "all_served"))
        return true;
    char causes[256] = "";
    for (size_t reason = 0; reason < CW_COUNT(reasons); reason++) {
        size_t used = strlen(causes), count = count_unserved(section, reason);
        if (count > 0)
            snprintf(causes + used, sizeof causes - used, "%s%zu %s", used ? ", " : "", count,
                     reasons[reason].text);
    }
    double users = cw_json_number(section, "users");
    return cw_fail(error, CW_NO_ANSWER, "%s: this plan serves %.0f of %.0f, and leaves %s",
                   cw_json_number(section, "users_served_bound") < users
                       ? "not every user can be served"
                       : "found no plan that serves every user, though one may exist",
                   cw_json_number(section, "users_served"), users, causes);
}

static void print_unserved(const json_t *section, FILE *stream)
{
    const json_t *unserved = json_object_get(section, "unserved");
    for (size_t reason = 0; reason < CW_COUNT(reasons); reason++) {
        if (count_unserved(section, reason) == 0)
            continue;
        fprintf(stream, "not served   %s", reasons[reason].text);
        char separator = ':';
        for (size_t i = 0; i < json_array_size(unserved); i++) {
            const json_t *entry = json_array_get(unserved, i);
            if (has_reason(entry, reason)) {
                fprintf(stream, "%c %s", separator, cw_json_string(entry, "user"));
                separator = ',';
            }
        }
        fputc('\n', stream);
    }
}

/* In a `cells` section the bound is on throughput. Here it is on the lowest rate. */
static void print_throughput(const json_t *section, FILE *stream)
{
    json_auto_t *cells = cw_need(json_copy((json_t *)section));
    json_object_del(cells, "bound_bps");
    json_object_del(cells, "optimal");
    cw_cells_print_summary(cells, stream);
}

void cw_fairness_print(const json_t *result, FILE *stream)
{
    const json_t *section = json_object_get(result, "fairness");
    cw_cells_print_links(section, stream);
    print_throughput(section, stream);
    fprintf(stream, "lowest rate  %.3f Mbit/s", cw_json_number(section, "min_rate_bps") / 1e6);
    if (cw_json_flag(section, "optimal"))
        fputs(", proven the best\n", stream);
    else
        fprintf(stream, "; no plan for as many users has more than %.3f\n",
                cw_json_number(section, "bound_bps") / 1e6);
    if (cw_json_number(section, "relaxation_bps") > 0)
        fprintf(stream, "upper bound  %.3f Mbit/s, by relaxation\n",
                cw_json_number(section, "relaxation_bps") / 1e6);
    if (!cw_json_flag(section, "all_served"))
        fprintf(stream, "users        no plan serves more than %.0f\n",
                cw_json_number(section, "users_served_bound"));
    print_unserved(section, stream);
    for (size_t i = 0; i < CW_COUNT(stops); i++)
        if (stops[i].key && strcmp(stops[i].key, cw_json_string(section, "stopped")) == 0)
            fprintf(stream, "stopped      %s\n", stops[i].text);
}
