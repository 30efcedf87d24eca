#include "emulator/scenes/cell/json.h"

#include "solvers/cells/service.h"
#include "solvers/cells/sinr.h"

static json_t *real_or_null(double value)
{
    return isnan(value) ? json_null() : json_real(value);
}

static json_t *link_json(const struct cw_network *network, struct cw_plan_link link,
                         double sinr_bps)
{
    return json_pack("{ss ss si si sf sf}", "station", network->stations.items[link.station].id,
                     "user", network->surroundings.sites[CW_USERS].items[link.user].id, "channel",
                     (int)link.channel, "power_level", (int)link.level, "rate_bps",
                     cw_plan_link_rate_bps(network, link), "sinr_rate_bps", sinr_bps);
}

static void add_service(json_t *section, struct cw_service service)
{
    json_object_set_new(section, "users_reachable", json_integer((json_int_t)service.reachable));
    json_object_set_new(section, "users_served", json_integer((json_int_t)service.served));
    json_object_set_new(section, "fairness_index", real_or_null(service.fairness));
    json_object_set_new(section, "fairness_index_reachable",
                        real_or_null(service.fairness_of_reachable));
}

json_t *cw_round_robin_json(const struct cw_network *network, const double *rates_bps)
{
    struct cw_service service = cw_service_of(network, rates_bps);
    json_t *section = json_pack("{sf}", "throughput_bps", service.throughput_bps);
    add_service(section, service);
    return section;
}

json_t *cw_cells_json(const char *algorithm, const struct cw_network *network,
                      const struct cw_plan *plan)
{
    json_t *links = json_array();
    double *sinr_rates_bps = cw_plan_sinr_rates_bps(network, plan), sinr_bps = 0;
    for (size_t i = 0; i < plan->links.count; i++) {
        json_array_append_new(links, link_json(network, plan->links.items[i], sinr_rates_bps[i]));
        sinr_bps += sinr_rates_bps[i];
    }
    free(sinr_rates_bps);
    json_t *cells =
        json_pack("{ss sf sf}", "algorithm", algorithm, "throughput_bps",
                  cw_plan_throughput_bps(network, plan), "sinr_throughput_bps", sinr_bps);
    if (plan->has_bound) {
        json_object_set_new(cells, "bound_bps", json_real(plan->bound_bps));
        json_object_set_new(cells, "optimal", json_boolean(plan->is_optimal));
    }
    size_t users = network->surroundings.sites[CW_USERS].count;
    json_object_set_new(cells, "users", json_integer((json_int_t)users));
    add_service(cells, cw_plan_service(network, plan));
    json_object_set_new(cells, "links", links);
    return cells;
}

void cw_cells_print_links(const json_t *cells, FILE *stream)
{
    const json_t *links = json_object_get(cells, "links");
    fprintf(stream, "%-12s %-12s %7s %5s %9s\n", "station", "user", "channel", "level", "Mbit/s");
    for (size_t i = 0; i < json_array_size(links); i++) {
        const json_t *link = json_array_get(links, i);
        fprintf(stream, "%-12s %-12s %7.0f %5.0f %9.3f\n", cw_json_string(link, "station"),
                cw_json_string(link, "user"), cw_json_number(link, "channel"),
                cw_json_number(link, "power_level"), cw_json_number(link, "rate_bps") / 1e6);
    }
}

void cw_cells_print_summary(const json_t *cells, FILE *stream)
{
    const json_t *turns = json_object_get(cells, "round_robin");
    if (turns) {
        fprintf(
            stream,
            "throughput   %.3f Mbit/s on average, to %.0f of %.0f reachable users in turn (%s)\n"
            "fairness     %.3f by Jain's index of those users' mean rates\n",
            cw_json_number(turns, "throughput_bps") / 1e6, cw_json_number(turns, "users_served"),
            cw_json_number(turns, "users_reachable"), cw_json_string(cells, "algorithm"),
            cw_json_number(turns, "fairness_index_reachable"));
        return;
    }
    fprintf(stream, "throughput   %.3f Mbit/s to %.0f of %.0f users (%s)\n",
            cw_json_number(cells, "throughput_bps") / 1e6, cw_json_number(cells, "users_served"),
            cw_json_number(cells, "users"), cw_json_string(cells, "algorithm"));
    double bound_bps = cw_json_number(cells, "bound_bps");
    if (json_is_true(json_object_get(cells, "optimal")))
        fputs("bound        the same: this plan is optimal\n", stream);
    else if (bound_bps > 0)
        fprintf(stream, "bound        %.3f Mbit/s: this plan is at least %.1f%% of the optimum\n",
                bound_bps / 1e6,
                floor(1000 * cw_json_number(cells, "throughput_bps") / bound_bps) / 10);
    if (!json_is_number(json_object_get(cells, "fairness_index")))
        return;
    fprintf(stream, "true SINR    %.3f Mbit/s with all interference summed\n",
            cw_json_number(cells, "sinr_throughput_bps") / 1e6);
    fprintf(stream, "fairness     %.3f by Jain's index; %.3f among the %.0f reachable users\n",
            cw_json_number(cells, "fairness_index"),
            cw_json_number(cells, "fairness_index_reachable"),
            cw_json_number(cells, "users_reachable"));
}
