/* cellweave solve cluster */
#include "workbench/solve/cluster/section.h"

#include "common/json.h"
#include "workbench/loader/load.h"
#include "workbench/solve/problem.h"

enum {
    PATIENCE = 30, /* a person can wait longer than a clusterhead */
    MOST_NAMED = 10,
};

struct job {
    struct cw_cluster_problem problem;
    uint64_t seed;
    struct cw_deadline deadline;
};

static struct cw_cluster_schedule run_kkt(const struct job *job)
{
    return cw_cluster_kkt(&job->problem);
}

static struct cw_cluster_schedule run_exact(const struct job *job)
{
    return cw_cluster_exact(&job->problem, job->deadline);
}

static struct cw_cluster_schedule run_random(const struct job *job)
{
    struct cw_random random = cw_random_stream(job->seed, "cluster");
    return cw_cluster_random(&job->problem, &random);
}

static const struct algorithm {
    const char *name;
    struct cw_cluster_schedule (*run)(const struct job *job);
} algorithms[] = {{"kkt", run_kkt}, {"exact", run_exact}, {"random", run_random}, {0}};

/* `exact` if the problem is so small that trying every schedule would take only seconds. */
static const char *default_algorithm(const struct cw_cluster_problem *problem)
{
    return pow(problem->link_count, problem->slots * problem->subcarriers) <= 2e6 ? "exact" : "kkt";
}

static json_t *link_json(const struct cw_cluster_entry *entry, const struct cw_cluster_grant *grant)
{
    json_t *cells = json_array();
    for (size_t i = 0; i < grant->cells.count; i++) {
        struct cw_cluster_cell cell = grant->cells.items[i];
        json_array_append_new(cells, json_pack("{sisisf}", "slot", (int)cell.slot, "subcarrier",
                                               (int)cell.subcarrier, "power_w", cell.power_w));
    }
    return json_pack("{sssfsfso}", "id", entry->id, "rate_bps", grant->rate_bps, "min_rate_bps",
                     entry->link.min_rate_bps, "subcarriers", cells);
}

static json_t *schedule_json(const struct cw_cluster *cluster, const char *algorithm,
                             const struct cw_cluster_schedule *schedule, bool has_refused)
{
    json_t *links = json_array(), *left_short = json_array(), *refused = json_array();
    for (size_t i = 0; i < cluster->entries.count; i++) {
        const struct cw_cluster_entry *entry = &cluster->entries.items[i];
        json_array_append_new(links, link_json(entry, &schedule->grants[i]));
        if (schedule->grants[i].is_short)
            json_array_append_new(has_refused ? refused : left_short, json_string(entry->id));
    }
    bool is_fair = cluster->utility == CW_CLUSTER_PROPORTIONAL;
    json_t *bound = cw_json_real(schedule->bound);
    return json_pack("{sssfsssfsosOsbsososo}", "algorithm", algorithm, "throughput_bps",
                     schedule->throughput_bps, "utility",
                     cw_cluster_utility_names[cluster->utility], "objective", schedule->utility,
                     "bound", bound, "bound_bps", is_fair ? json_null() : bound, "optimal",
                     schedule->is_optimal, "short", left_short, "refused", refused, "links", links);
}

/* A box for each cell, paler the less power it has beside the strongest of its link. */
static void draw_link(const struct cw_cluster_entry *entry, const struct cw_cluster_grant *grant,
                      enum cw_colour colour, bool is_labelled, struct cw_picture *picture)
{
    double most_w = 0;
    for (size_t i = 0; i < grant->cells.count; i++)
        most_w = fmax(most_w, grant->cells.items[i].power_w);
    char legend[128], text[192];
    snprintf(legend, sizeof legend, "%s: %.3g Mbit/s%s", entry->id, grant->rate_bps / 1e6,
             grant->is_short ? ", short" : "");
    for (size_t i = 0; i < grant->cells.count; i++) {
        struct cw_cluster_cell cell = grant->cells.items[i];
        double x = cell.slot, y = cell.subcarrier;
        snprintf(text, sizeof text, "%s: slot %u, subcarrier %u, %.3g mW", entry->id, cell.slot,
                 cell.subcarrier, cell.power_w * 1e3);
        cw_picture_add(picture, (struct cw_figure){CW_BOX,
                                                   {x + 0.02, y + 0.04},
                                                   {x + 0.98, y + 0.96},
                                                   colour,
                                                   0.25 + 0.55 * cell.power_w / most_w,
                                                   legend,
                                                   text});
        if (is_labelled)
            cw_picture_add(
                picture, (struct cw_figure){
                             CW_LABEL, {x + 0.5, y + 0.5}, .colour = CW_BLACK, .text = entry->id});
    }
}

static void draw(const struct cw_cluster *cluster, const char *algorithm,
                 const struct cw_cluster_schedule *schedule, struct cw_picture *picture)
{
    cw_picture_title(picture, "One frame by %s: %.4g Mbit/s", algorithm,
                     schedule->throughput_bps / 1e6);
    picture->x_label = "time (slots)";
    picture->y_label = "frequency (subcarriers)";
    struct cw_point corner = {cluster->problem.slots, cluster->problem.subcarriers};
    cw_picture_add(picture,
                   (struct cw_figure){CW_BOX, .b = corner, .colour = CW_GREY, .weight = 0.08});
    for (size_t i = 0; i < cluster->entries.count; i++)
        draw_link(&cluster->entries.items[i], &schedule->grants[i], i % CW_SERIES,
                  corner.x_m <= 8 && corner.y_m <= 32, picture);
}

static bool fail_short(const struct cw_cluster *cluster, const struct cw_cluster_schedule *schedule,
                       struct cw_error *error)
{
    cw_error_set(error, CW_NO_ANSWER, "%s; left short:",
                 schedule->is_overloaded ? "no schedule meets every demand"
                                         : "found no schedule that meets every demand, though one "
                                           "may exist");
    for (size_t i = 0, named = 0; i < cluster->entries.count && named < MOST_NAMED; i++)
        if (schedule->grants[i].is_short) {
            struct cw_error so_far = *error;
            cw_error_set(error, CW_NO_ANSWER, "%s%s %s", so_far.message, named++ ? "," : "",
                         cluster->entries.items[i].id);
        }
    struct cw_error named = *error;
    return schedule->short_count > MOST_NAMED &&
           cw_fail(error, CW_NO_ANSWER, "%s and %u more", named.message,
                   schedule->short_count - MOST_NAMED);
}

static bool solve(const struct cw_solve_request *request, json_t *result, struct cw_error *error)
{
    const struct cw_scenario *scenario = request->scenario;
    const struct cw_cluster *cluster = cw_scenario_section(scenario, &cw_section_cluster);
    struct cw_cluster_link links[CW_CLUSTER_MAX_LINKS];
    for (size_t i = 0; i < cluster->entries.count; i++)
        links[i] = cluster->entries.items[i].link;
    struct job job = {cluster->problem, scenario->seed, request->deadline};
    job.problem.links = links;
    job.problem.patience = PATIENCE;
    const struct algorithm *algorithm =
        request->algorithm ? request->chosen
                           : cw_problem_find_algorithm(&cw_problem_cluster,
                                                       default_algorithm(&job.problem), error);
    CW_SCOPED(cw_cluster_schedule) schedule = algorithm->run(&job);
    bool has_refused = job.problem.controls_admission && algorithm->run != run_random;
    json_t *section = schedule_json(cluster, algorithm->name, &schedule, has_refused);
    cw_problem_note_stop(section, algorithm->run == run_exact && !schedule.is_optimal &&
                                      cw_deadline_has_passed(request->deadline));
    json_object_set_new(result, "cluster", section);
    if (request->picture)
        draw(cluster, algorithm->name, &schedule, request->picture);
    return has_refused || schedule.short_count == 0 || fail_short(cluster, &schedule, error);
}

static const char *remark_on(const json_t *section, const json_t *link)
{
    static const char *const lists[] = {"short", "refused"};
    for (size_t list = 0; list < CW_COUNT(lists); list++) {
        const json_t *ids = json_object_get(section, lists[list]);
        for (size_t i = 0; i < json_array_size(ids); i++)
            if (json_equal(json_array_get(ids, i), json_object_get(link, "id")))
                return lists[list];
    }
    return NULL;
}

static void print(const json_t *result, FILE *stream)
{
    const json_t *section = json_object_get(result, "cluster");
    const json_t *links = json_object_get(section, "links");
    fprintf(stream, "algorithm    %s\nthroughput   %.3f Mbit/s\n",
            cw_json_string(section, "algorithm"), cw_json_number(section, "throughput_bps") / 1e6);
    /* A schedule that leaves links short can carry more than any that does not. */
    const char *scope = "";
    if (json_array_size(json_object_get(section, "short")) > 0)
        scope = ", among schedules that meet every demand";
    else if (json_array_size(json_object_get(section, "refused")) > 0)
        scope = ", with these links refused";
    if (cw_json_flag(section, "optimal"))
        fprintf(stream, "optimal      proven, for the %s utility%s\n",
                cw_json_string(section, "utility"), scope);
    else if (json_is_real(json_object_get(section, "bound_bps")))
        fprintf(stream, "bound        %.3f Mbit/s%s\n", cw_json_number(section, "bound_bps") / 1e6,
                scope);
    else if (json_is_real(json_object_get(section, "bound")))
        fprintf(stream, "utility      %.4f, and at most %.4f%s\n",
                cw_json_number(section, "objective"), cw_json_number(section, "bound"), scope);
    cw_problem_print_stop(section, "stopped      ", stream);
    fprintf(stream, "\n%-12s %6s %10s %10s\n", "link", "cells", "Mbit/s", "demand");
    for (size_t i = 0; i < json_array_size(links); i++) {
        const json_t *link = json_array_get(links, i);
        const char *remark = remark_on(section, link);
        fprintf(stream, "%-12s %6zu %10.3f %10.3f%s%s\n", cw_json_string(link, "id"),
                json_array_size(json_object_get(link, "subcarriers")),
                cw_json_number(link, "rate_bps") / 1e6, cw_json_number(link, "min_rate_bps") / 1e6,
                remark ? "  " : "", remark ? remark : "");
    }
}

const struct cw_problem cw_problem_cluster = {
    .name = "cluster",
    .summary = "schedule a cluster's links in power, frequency and time; FILE is a scenario",
    .default_time_limit_s = 30,
    .algorithms = {CW_ROWS(algorithms)},
    .section = "cluster",
    .solve = solve,
    .print = print,
};
