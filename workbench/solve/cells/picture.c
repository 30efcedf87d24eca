#include "workbench/solve/cells/picture.h"

static void draw_sites(const cw_sites *sites, struct cw_figure figure, struct cw_picture *picture)
{
    for (size_t i = 0; i < sites->count; i++) {
        figure.a = sites->items[i].at;
        figure.text = sites->items[i].id;
        cw_picture_add(picture, figure);
    }
}

static void draw_map(const struct cw_network *network, const struct cw_plan *plan,
                     struct cw_picture *picture)
{
    const cw_sites *sites = network->surroundings.sites;
    for (uint32_t channel = 0; channel < network->spectrum.channels; channel++) {
        char legend[32];
        snprintf(legend, sizeof legend, "Channel %u", channel);
        for (size_t i = 0; i < plan->links.count; i++) {
            struct cw_plan_link link = plan->links.items[i];
            if (link.channel == channel)
                cw_picture_add(picture,
                               (struct cw_figure){channel / CW_SERIES % 2 ? CW_DASHES : CW_LINE,
                                                  network->stations.items[link.station].at,
                                                  sites[CW_USERS].items[link.user].at,
                                                  channel % CW_SERIES, 1.4,
                                                  channel < 2 * CW_SERIES ? legend : NULL, legend});
        }
    }
    draw_sites(&sites[CW_USERS],
               (struct cw_figure){CW_DOT, .colour = CW_GREY, .weight = 0.7, .legend = "User"},
               picture);
    draw_sites(&sites[CW_PRIMARY_USERS],
               (struct cw_figure){CW_RING, .colour = CW_BLACK, .legend = "Primary user"}, picture);
    draw_sites(&sites[CW_PRIMARY_STATIONS],
               (struct cw_figure){CW_SQUARE, .colour = CW_BLACK, .legend = "Primary station"},
               picture);
    draw_sites(&network->stations,
               (struct cw_figure){CW_TRIANGLE, .colour = CW_BLACK, .legend = "Station"}, picture);
}

void cw_cells_draw(const char *algorithm, const struct cw_network *network,
                   const struct cw_plan *plan, struct cw_picture *picture)
{
    if (!picture)
        return;
    const cw_sites *sites = network->surroundings.sites;
    cw_picture_title(picture, "%s: %zu of %zu users served, %.4g Mbit/s", algorithm,
                     plan->links.count, sites[CW_USERS].count,
                     cw_plan_throughput_bps(network, plan) / 1e6);
    draw_map(network, plan, picture);
}

void cw_shared_cells_draw(const json_t *cells, const struct cw_network *network,
                          const struct cw_air_plan *plan, struct cw_picture *picture)
{
    if (!picture)
        return;
    uint32_t channels = network->spectrum.channels;
    struct cw_plan links = {0};
    for (uint32_t user = 0; user < network->surroundings.sites[CW_USERS].count; user++)
        if (plan->radios[user] != CW_NONE)
            CW_PUSH(links.links, (struct cw_plan_link){.station = plan->radios[user] / channels,
                                                       .user = user,
                                                       .channel = plan->radios[user] % channels});
    cw_picture_title(picture, "%s: %.0f of %.0f users served, score %.4g Mbit/s",
                     cw_json_string(cells, "algorithm"), cw_json_number(cells, "users_served"),
                     cw_json_number(cells, "users"), cw_json_number(cells, "score_bps") / 1e6);
    draw_map(network, &links, picture);
    free(links.links.items);
}
