#include "emulator/cells_json.h"

#include "common/grid.h"

static size_t users_served(const struct cw_plan *plan)
{
    cw_positions users = {0};
    for (size_t i = 0; i < plan->links.count; i++)
        CW_PUSH(users, plan->links.items[i].user);
    cw_positions_sort(&users);
    free(users.items);
    return users.count;
}

json_t *cw_cells_json(const char *algorithm, const struct cw_network *network,
                      const struct cw_plan *plan)
{
    const cw_sites *users = &network->surroundings.sites[CW_USERS];
    json_t *links = json_array();
    for (size_t i = 0; i < plan->links.count; i++) {
        struct cw_plan_link link = plan->links.items[i];
        json_array_append_new(links, json_pack("{ss ss si si sf}", "station",
                                               network->stations.items[link.station].id, "user",
                                               users->items[link.user].id, "channel",
                                               (int)link.channel, "power_level", (int)link.level,
                                               "rate_bps", cw_plan_link_rate_bps(network, link)));
    }
    return json_pack("{ss sf sI sI so}", "algorithm", algorithm, "throughput_bps",
                     cw_plan_throughput_bps(network, plan), "users", (json_int_t)users->count,
                     "users_served", (json_int_t)users_served(plan), "links", links);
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
    fprintf(stream, "throughput   %.3f Mbit/s to %.0f of %.0f users (%s)\n",
            cw_json_number(cells, "throughput_bps") / 1e6, cw_json_number(cells, "users_served"),
            cw_json_number(cells, "users"), cw_json_string(cells, "algorithm"));
}
