#include "workbench/solve/alignment/output.h"

#include <string.h>

#include "common/json.h"

#define LEAST_SHARE 1e-12

static const char *const stops[] = {
    [CW_ALIGN_FINISHED] = NULL,
    [CW_ALIGN_TIME_LIMIT] = "time_limit",
    [CW_ALIGN_BRANCH_LIMIT] = "max_branches",
    [CW_ALIGN_NUMERICAL_TROUBLE] = "numerical_trouble",
};

static const char *id_of(const struct cw_align_outcome *outcome, uint32_t node)
{
    return outcome->deployment->sites[node].id;
}

static json_t *session_json(const struct cw_align_outcome *outcome, uint32_t number)
{
    const struct cw_link_graph *graph = &outcome->deployment->graph;
    struct cw_align_session session = outcome->request->sessions[number];
    CW_SCRATCH double *flows_bps =
        cw_clone(&outcome->plan->flows_bps[(size_t)number * graph->link_count], graph->link_count,
                 sizeof *flows_bps);
    uint32_t *links = cw_alloc(graph->node_count, sizeof *links), count;
    json_t *paths = json_array();
    double total_bps = 0, rate_bps;
    while ((count = cw_align_take_path(graph, session, flows_bps, links, &rate_bps)) > 0) {
        json_t *nodes = json_pack("[s]", id_of(outcome, session.from));
        for (uint32_t i = 0; i < count; i++)
            json_array_append_new(nodes, json_string(id_of(outcome, graph->links[links[i]].to)));
        json_array_append_new(paths, json_pack("{so sf}", "nodes", nodes, "rate_bps", rate_bps));
        total_bps += rate_bps;
    }
    for (uint32_t link = 0; link < graph->link_count; link++)
        flows_bps[link] = graph->links[link].capacity_bps;
    bool is_reachable = cw_align_take_path(graph, session, flows_bps, links, &rate_bps) > 0;
    free(links);
    return json_pack("{ss ss sb sf so}", "from", id_of(outcome, session.from), "to",
                     id_of(outcome, session.to), "reachable", is_reachable, "throughput_bps",
                     total_bps, "paths", paths);
}

static json_t *turn_json(const struct cw_align_outcome *outcome, size_t set)
{
    const struct cw_link_sets *sets = outcome->request->sets;
    struct cw_sets_span members = sets->sets.items[set].members;
    json_t *links = json_array();
    for (uint32_t member = members.first; member < members.end; member++) {
        const struct cw_radio_link *link = &sets->graph->links[sets->members.items[member]];
        json_array_append_new(links, json_pack("{ss ss sf sf}", "from", id_of(outcome, link->from),
                                               "to", id_of(outcome, link->to), "degrees_of_freedom",
                                               outcome->plan->freedoms[member], "capacity_bps",
                                               link->capacity_bps));
    }
    return json_pack("{sf so}", "time_share", outcome->plan->shares[set], "links", links);
}

json_t *cw_align_json(const struct cw_align_outcome *outcome)
{
    const struct cw_align_plan *plan = outcome->plan;
    const struct cw_link_sets *sets = outcome->request->sets;
    json_t *sessions = json_array(), *schedule = json_array();
    for (uint32_t i = 0; i < outcome->request->session_count; i++)
        json_array_append_new(sessions, session_json(outcome, i));
    for (size_t set = 0; plan->throughput_bps > 0 && set < sets->sets.count; set++)
        if (plan->shares[set] > LEAST_SHARE)
            json_array_append_new(schedule, turn_json(outcome, set));
    return json_pack(
        "{ss sf sf sf sb sb ss? sI sI sI so so}", "algorithm", outcome->algorithm, "throughput_bps",
        plan->throughput_bps, "unaligned_throughput_bps", outcome->unaligned->throughput_bps,
        "bound_bps", fmax(plan->bound_bps, plan->throughput_bps), "optimal",
        plan->throughput_bps >= plan->bound_bps * (1 - 1e-6), "unaligned_optimal",
        outcome->unaligned->stop == CW_ALIGN_FINISHED, "stopped", stops[plan->stop], "links",
        (json_int_t)sets->graph->link_count, "sets", (json_int_t)sets->sets.count, "programmes",
        (json_int_t)plan->steps, "sessions", sessions, "schedule", schedule);
}

static void print_session(const json_t *session, FILE *stream)
{
    fprintf(stream, "%s to %s: ", cw_json_string(session, "from"), cw_json_string(session, "to"));
    if (cw_json_flag(session, "reachable"))
        fprintf(stream, "%.3f Mbit/s\n", cw_json_number(session, "throughput_bps") / 1e6);
    else
        fputs("no path\n", stream);
    const json_t *paths = json_object_get(session, "paths");
    for (size_t i = 0; i < json_array_size(paths); i++) {
        const json_t *path = json_array_get(paths, i), *nodes = json_object_get(path, "nodes");
        fprintf(stream, "%8.3f", cw_json_number(path, "rate_bps") / 1e6);
        for (size_t k = 0; k < json_array_size(nodes); k++)
            fprintf(stream, "%s%s", k ? " > " : "  ", json_string_value(json_array_get(nodes, k)));
        fputc('\n', stream);
    }
}

static void print_turn(const json_t *turn, FILE *stream)
{
    const json_t *links = json_object_get(turn, "links");
    fprintf(stream, "%7.1f%%", 100 * cw_json_number(turn, "time_share"));
    for (size_t i = 0; i < json_array_size(links); i++) {
        const json_t *link = json_array_get(links, i);
        fprintf(stream, "%s %s > %s (%.2f)", i ? "," : " ", cw_json_string(link, "from"),
                cw_json_string(link, "to"), cw_json_number(link, "degrees_of_freedom"));
    }
    fputc('\n', stream);
}

void cw_align_print(const json_t *result, FILE *stream)
{
    const json_t *section = json_object_get(result, "alignment");
    const json_t *sessions = json_object_get(section, "sessions"),
                 *schedule = json_object_get(section, "schedule");
    for (size_t i = 0; i < json_array_size(sessions); i++)
        print_session(json_array_get(sessions, i), stream);
    if (json_array_size(schedule) > 0)
        fputs("\n    time  links (degrees of freedom)\n", stream);
    for (size_t i = 0; i < json_array_size(schedule); i++)
        print_turn(json_array_get(schedule, i), stream);
    fprintf(stream, "\nalgorithm          %s, over %.0f sets of %.0f links\n",
            cw_json_string(section, "algorithm"), cw_json_number(section, "sets"),
            cw_json_number(section, "links"));
    fprintf(stream, "throughput         %.3f Mbit/s",
            cw_json_number(section, "throughput_bps") / 1e6);
    const char *scope = strcmp(cw_json_string(section, "algorithm"), "no-alignment") == 0
                            ? " without alignment"
                            : "";
    if (cw_json_flag(section, "optimal"))
        fprintf(stream, ", proven the best%s\n", scope);
    else
        fprintf(stream, "; no plan%s has more than %.3f\n", scope,
                cw_json_number(section, "bound_bps") / 1e6);
    fprintf(stream, "without alignment  %.3f Mbit/s%s\n",
            cw_json_number(section, "unaligned_throughput_bps") / 1e6,
            cw_json_flag(section, "unaligned_optimal") ? "" : " or more");
    if (*cw_json_string(section, "stopped"))
        fprintf(stream, "stopped by         %s\n", cw_json_string(section, "stopped"));
}

/* Arrows stop short of the nodes, and keep to their right by `lane` so that none hides another. */
static struct cw_figure arrow(struct cw_point from, struct cw_point to, double lane)
{
    double x = to.x_m - from.x_m, y = to.y_m - from.y_m, aside = 0.03 * (lane + 1), end = 0.08;
    return (struct cw_figure){.shape = CW_ARROW,
                              .a = {from.x_m + end * x + aside * y, from.y_m + end * y - aside * x},
                              .b = {to.x_m - end * x + aside * y, to.y_m - end * y - aside * x}};
}

static void draw_turn(const struct cw_align_outcome *outcome, size_t set, unsigned number,
                      unsigned *lanes, struct cw_picture *picture)
{
    const struct cw_link_sets *sets = outcome->request->sets;
    const struct cw_deployment_site *sites = outcome->deployment->sites;
    struct cw_sets_span members = sets->sets.items[set].members;
    char legend[64], text[3 * CW_ID_SIZE];
    snprintf(legend, sizeof legend, "set %u, %.1f%% of the time", number + 1,
             100 * outcome->plan->shares[set]);
    for (uint32_t member = members.first; member < members.end; member++) {
        uint32_t link = sets->members.items[member], from = sets->graph->links[link].from,
                 to = sets->graph->links[link].to;
        double freedom = outcome->plan->freedoms[member];
        if (freedom < 1e-9)
            continue;
        snprintf(text, sizeof text, "set %u: %s > %s, %.2f degrees of freedom", number + 1,
                 sites[from].id, sites[to].id, freedom);
        struct cw_figure figure = arrow(sites[from].at, sites[to].at, lanes[link]++);
        figure.colour = number % CW_SERIES;
        figure.weight = 0.5 + 1.5 * freedom;
        figure.legend = legend;
        figure.text = text;
        cw_picture_add(picture, figure);
    }
}

void cw_align_draw(const struct cw_align_outcome *outcome, struct cw_picture *picture)
{
    const struct cw_link_graph *graph = &outcome->deployment->graph;
    const struct cw_deployment_site *sites = outcome->deployment->sites;
    const struct cw_align_request *request = outcome->request;
    cw_picture_title(picture, "Concurrent link sets: %.3f Mbit/s, and %.3f without alignment",
                     outcome->plan->throughput_bps / 1e6, outcome->unaligned->throughput_bps / 1e6);
    for (const struct cw_radio_link *link = graph->links; link < graph->links + graph->link_count;
         link++)
        cw_picture_add(picture,
                       (struct cw_figure){CW_LINE, sites[link->from].at, sites[link->to].at,
                                          CW_GREY, 0.3, .legend = "link"});
    unsigned *lanes = cw_alloc(graph->link_count, sizeof *lanes), number = 0;
    for (size_t set = 0; outcome->plan->throughput_bps > 0 && set < request->sets->sets.count;
         set++)
        if (outcome->plan->shares[set] > LEAST_SHARE)
            draw_turn(outcome, set, number++, lanes, picture);
    free(lanes);
    for (uint32_t i = 0; i < request->session_count; i++) {
        cw_picture_add(picture,
                       (struct cw_figure){CW_RING, sites[request->sessions[i].from].at,
                                          .colour = CW_GREEN, .weight = 3, .legend = "source"});
        cw_picture_add(picture, (struct cw_figure){CW_RING, sites[request->sessions[i].to].at,
                                                   .colour = CW_RED, .weight = 3.6,
                                                   .legend = "destination"});
    }
    for (uint32_t node = 0; node < graph->node_count; node++)
        cw_picture_add(picture, (struct cw_figure){CW_LABEL, sites[node].at, .colour = CW_BLACK,
                                                   .text = sites[node].id});
}
