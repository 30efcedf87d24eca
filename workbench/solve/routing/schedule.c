/* cellweave solve schedule */
#include "solvers/schedule/schedule.h"

#include "workbench/solve/routing/backhaul.h"

#define DEFAULT_ROUTING "mcf-ropt"

struct scheduler {
    const char *name;
    enum cw_scheduler kind;
};

static const struct scheduler schedulers[] = {
    {"sm-tss", CW_SCHEDULER_COLUMNS},
    {"greedy", CW_SCHEDULER_GREEDY},
    {"tdma", CW_SCHEDULER_TDMA},
    {0},
};

/* NULL unless `planning.links` asks for slots. */
static uint64_t *listed_needs(const struct cw_deployment *deployment)
{
    uint64_t *needs = NULL;
    for (size_t i = 0; i < deployment->planning->links.count; i++) {
        struct cw_planned_link link = deployment->planning->links.items[i];
        if (link.slots == 0)
            continue;
        needs = needs ? needs : cw_alloc(deployment->graph.link_count, sizeof *needs);
        needs[cw_link_between(&deployment->graph, deployment->node_of[link.from],
                              deployment->node_of[link.to])] = link.slots;
    }
    return needs;
}

static bool check_period(const struct cw_task *task, struct cw_error *error)
{
    const struct cw_link_graph *graph = task->request.graph;
    double most_bits = 8.0 * graph->radio.packet_bytes * CW_MAX_SLOTS_PER_NODE;
    for (uint32_t node = 0; node < graph->node_count; node++)
        if (cw_demand_bps(graph, node) * graph->settings.period_s > most_bits)
            return cw_fail(error, CW_BAD_INPUT,
                           "planning.period_s: '%s' sends more than the limit of %d packets in "
                           "%g s; choose a shorter period",
                           cw_task_id(task, node), CW_MAX_SLOTS_PER_NODE, graph->settings.period_s);
    return true;
}

static bool gives_flows(const void *row)
{
    const struct cw_routing *routing = row;
    return routing->method || routing->metric;
}

static uint64_t *routed_needs(const struct cw_task *task, struct cw_error *error)
{
    const struct cw_link_graph *graph = task->request.graph;
    const char *name = task->deployment->planning->routing;
    const struct cw_routing *routing = cw_name_table_find(
        (struct cw_name_table){CW_ROWS(cw_routings), .includes = gives_flows},
        *name ? name : DEFAULT_ROUTING, "planning.routing has no algorithm", error);
    if (!routing || !cw_task_check_reach(task, error) || !check_period(task, error))
        return NULL;
    struct cw_routing_request request = {graph, cw_deadline_share(task->request.deadline, 0.4),
                                         NULL};
    CW_SCOPED(cw_flows) flows = cw_routing_flows(routing, &request);
    CW_SCRATCH struct cw_route *routes = cw_alloc(graph->node_count, sizeof *routes);
    cw_next_hops(graph, flows.flow_bps, routes);
    uint64_t *needs = cw_slots_needed(graph, routes);
    json_object_set_new(task->section, "routing", json_string(routing->name));
    return needs;
}

static json_t *ends_json(const struct cw_task *task, uint32_t link, const char *key, uint64_t value)
{
    const struct cw_radio_link *ends = &task->request.graph->links[link];
    return json_pack("{ss ss sI}", "from", cw_task_id(task, ends->from), "to",
                     cw_task_id(task, ends->to), key, (json_int_t)value);
}

static json_t *group_json(const struct cw_task *task, const struct cw_link_group *group)
{
    json_t *links = json_array();
    CW_SCRATCH uint32_t *active = cw_alloc(group->members.count, sizeof *active);
    for (size_t i = 0; i < group->members.count; i++) {
        struct cw_slot_link member = group->members.items[i];
        size_t count = 0;
        for (size_t k = 0; k < group->members.count; k++)
            if (group->members.items[k].channel == member.channel)
                active[count++] = group->members.items[k].link;
        double sinr = cw_link_sinr(task->request.graph, member.link, active, count);
        json_t *link = ends_json(task, member.link, "channel", member.channel);
        json_object_set_new(link, "sinr_db", json_real(10 * log10(sinr)));
        json_array_append_new(links, link);
    }
    return json_pack("{sI so}", "slots", (json_int_t)group->slots, "links", links);
}

static void describe(const struct cw_task *task, const uint64_t *needs,
                     const struct cw_tdma_schedule *schedule)
{
    const struct cw_link_graph *graph = task->request.graph;
    json_t *links = json_array(), *groups = json_array();
    uint64_t total = 0, arriving = 0;
    for (uint32_t link = 0; link < graph->link_count; link++) {
        total += needs[link];
        arriving += graph->nodes[graph->links[link].to].gateway ? needs[link] : 0;
        if (needs[link] > 0)
            json_array_append_new(links, ends_json(task, link, "slots", needs[link]));
    }
    for (size_t i = 0; i < schedule->groups.count; i++)
        json_array_append_new(groups, group_json(task, &schedule->groups.items[i]));
    double rate_bps = cw_backhaul_rate_bps(&graph->radio), length = (double)schedule->length;
    cw_task_add(task,
                json_pack("{sI sI sI sb sb sf sf so so}", "slots", (json_int_t)schedule->length,
                          "bound", (json_int_t)schedule->bound, "tdma_slots", (json_int_t)total,
                          "optimal", schedule->length == schedule->bound, "stopped",
                          schedule->stopped, "frame_s",
                          length * 8 * graph->radio.packet_bytes / rate_bps, "throughput_bps",
                          rate_bps * (double)arriving / length, "links", links, "groups", groups));
}

/* The three fullest groups get a colour each. */
static void draw(const struct cw_task *task, const uint64_t *needs,
                 const struct cw_tdma_schedule *schedule)
{
    const struct cw_link_graph *graph = task->request.graph;
    char text[96];
    for (uint32_t link = 0; link < graph->link_count; link++) {
        snprintf(text, sizeof text, "%.0f slots", (double)needs[link]);
        double weight = cw_task_weight((double)needs[link], (double)schedule->length);
        if (needs[link] > 0)
            cw_task_draw_link(task, link,
                              (struct cw_figure){CW_LINE, .colour = CW_GREY, .weight = weight / 2,
                                                 .legend = "link with slots", .text = text});
    }
    uint64_t above = UINT64_MAX;
    for (enum cw_colour colour = CW_BLUE; colour <= CW_GREEN; colour++) {
        const struct cw_link_group *best = NULL;
        uint64_t most = 0, start = 0, first = 0;
        for (size_t i = 0; i < schedule->groups.count; i++) {
            const struct cw_link_group *group = &schedule->groups.items[i];
            uint64_t rank = group->members.count * schedule->groups.count + i;
            if (rank < above && rank > most) {
                best = group;
                most = rank;
                first = start;
            }
            start += group->slots;
        }
        above = most;
        snprintf(text, sizeof text, "on air in slot %.0f", (double)first);
        for (size_t i = 0; best && i < best->members.count; i++)
            cw_task_draw_link(task, best->members.items[i].link,
                              (struct cw_figure){CW_ARROW, .colour = colour,
                                                 .weight = 4 - 1.3 * colour, .legend = text,
                                                 .text = text});
    }
    cw_picture_title(task->picture, "A frame of %.0f slots in place of %.0f, and its fullest slots",
                     (double)schedule->length, cw_json_number(task->section, "tdma_slots"));
}

static bool find_schedule(const struct cw_task *task, const void *algorithm, struct cw_error *error)
{
    const struct scheduler *scheduler = algorithm;
    uint64_t *needs = listed_needs(task->deployment);
    cw_task_add(task, json_pack("{sn s[]}", "routing", "unreachable"));
    if (!needs && !(needs = routed_needs(task, error)))
        return false;
    struct cw_tdma_schedule schedule = cw_tdma_schedule(scheduler->kind, &task->request, needs);
    describe(task, needs, &schedule);
    if (task->picture)
        draw(task, needs, &schedule);
    cw_tdma_schedule_free(&schedule);
    free(needs);
    return true;
}

static bool solve(const struct cw_solve_request *request, json_t *result, struct cw_error *error)
{
    return cw_task_run("schedule", find_schedule, request, result, error);
}

static void print_groups(const json_t *groups, FILE *stream)
{
    double start = 0;
    fprintf(stream, "%8s %6s  %s\n", "from", "slots", "on air");
    for (size_t i = 0; i < json_array_size(groups); i++) {
        const json_t *group = json_array_get(groups, i), *links = json_object_get(group, "links");
        fprintf(stream, "%8.0f %6.0f ", start, cw_json_number(group, "slots"));
        for (size_t k = 0; k < json_array_size(links); k++) {
            const json_t *link = json_array_get(links, k);
            fprintf(stream, "%s %s > %s", k ? "," : "", cw_json_string(link, "from"),
                    cw_json_string(link, "to"));
            if (cw_json_number(link, "channel") > 0)
                fprintf(stream, " (channel %.0f)", cw_json_number(link, "channel"));
        }
        fputc('\n', stream);
        start += cw_json_number(group, "slots");
    }
}

static void print(const json_t *result, FILE *stream)
{
    const json_t *section = json_object_get(result, "schedule");
    const char *routing = cw_json_string(section, "routing");
    double slots = cw_json_number(section, "slots"), bound = cw_json_number(section, "bound");
    double tdma_slots = cw_json_number(section, "tdma_slots");
    print_groups(json_object_get(section, "groups"), stream);
    fprintf(stream, "\nalgorithm    %s, on the slots of %s\n", cw_json_string(section, "algorithm"),
            *routing ? routing : "planning.links");
    fprintf(stream, "frame        %.0f slots in %.4g s; %.1f%% fewer than the %.0f of plain TDMA\n",
            slots, cw_json_number(section, "frame_s"), 100 * (1 - slots / tdma_slots), tdma_slots);
    if (slots == bound)
        fputs("bound        met: this is the optimum\n", stream);
    else
        fprintf(stream, "bound        %.0f slots; the frame is %.1f%% longer\n", bound,
                100 * (slots / bound - 1));
    fprintf(stream, "throughput   %.4g Mbit/s into the gateways, frame after frame\n",
            cw_json_number(section, "throughput_bps") / 1e6);
    cw_task_print_notes(section, stream);
}

const struct cw_problem cw_problem_schedule = {
    .name = "schedule",
    .summary = "fit the routes' links into the fewest slots that meet SINR; FILE is a scenario",
    .default_time_limit_s = CW_TASK_TIME_LIMIT_S,
    .algorithms = {CW_ROWS(schedulers)},
    .section = "nodes",
    .solve = solve,
    .print = print,
};
