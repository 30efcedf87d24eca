#include "solvers/fairness/model.h"

#include "solvers/fairness/occupancy.h"

void cw_fair_model_free(struct cw_fair_model *model)
{
    cw_lp_free(&model->lp);
    free(model->links.items);
    free(model->column_of.items);
    *model = (struct cw_fair_model){0};
}

size_t cw_fair_model_copies(const struct cw_fair_model *model, const struct cw_fair_map *map,
                            uint32_t channel)
{
    for (size_t i = 0; model->is_pooled && i < map->clear.count; i++)
        if (map->clear.items[i] == channel)
            return i == 0 ? map->clear.count : 0;
    return 1;
}

bool cw_fair_model_list_links(const struct cw_fair_model *model, const struct cw_fair_map *map,
                              struct cw_fair_goal goal, size_t limit, cw_fair_links *links)
{
    for (size_t i = 0; i < map->options.count && links->count <= limit; i++) {
        struct cw_plan_link option = map->options.items[i], link = option;
        if (cw_fair_model_copies(model, map, link.channel) == 0)
            continue;
        link.level = cw_fair_map_lowest_level(map, option, goal.floor_bps);
        /* More power than the floor needs serves nobody more. */
        uint32_t highest = goal.sums_rates ? option.level : CW_MIN(link.level, option.level);
        for (; link.level <= highest; link.level++)
            CW_PUSH(*links, link);
    }
    return links->count <= limit;
}

uint32_t cw_fair_model_add_column(struct cw_fair_model *model, const struct cw_fair_map *map,
                                  struct cw_fair_goal goal, const struct cw_plan_link *links,
                                  size_t count)
{
    double worth = 0;
    for (size_t i = 0; i < count; i++) {
        worth += goal.sums_rates ? cw_fair_map_rate_bps(map, links[i]) : 1;
        CW_PUSH(model->links, links[i]);
        CW_PUSH(model->column_of, (uint32_t)model->lp.columns.count);
    }
    return cw_lp_add_column(&model->lp, CW_LP_BINARY(worth), "link_%s_%s_c%u_l%u",
                            map->network->stations.items[links->station].id,
                            map->network->surroundings.sites[CW_USERS].items[links->user].id,
                            links->channel, links->level);
}

void cw_fair_model_add_users(struct cw_fair_model *model, const struct cw_fair_map *map,
                             struct cw_fair_goal goal)
{
    struct cw_lp *lp = &model->lp;
    lp->maximises = true;
    uint32_t least = cw_lp_add_row(lp, CW_LP_AT_LEAST, (double)goal.least_served, "least_served");
    model->first_user_row = least;
    uint32_t most = cw_lp_add_row(lp, CW_LP_AT_MOST, (double)goal.most_served, "most_served");
    CW_SCRATCH uint32_t *row_of = cw_alloc(map->users, sizeof *row_of);
    for (size_t i = 0; i < model->links.count; i++) {
        uint32_t user = model->links.items[i].user, column = model->column_of.items[i];
        if (row_of[user] == 0)
            row_of[user] = cw_lp_add_row(lp, CW_LP_AT_MOST, 1, "user_%s",
                                         map->network->surroundings.sites[CW_USERS].items[user].id);
        cw_lp_add_term(lp, row_of[user], column, 1);
        cw_lp_add_term(lp, least, column, 1);
        cw_lp_add_term(lp, most, column, 1);
    }
}

bool cw_fair_model_read(const struct cw_fair_model *model, const struct cw_fair_map *map,
                        const double *values, struct cw_plan *plan)
{
    const cw_positions *pool = &map->clear;
    const uint32_t *column_of = model->column_of.items;
    CW_SCOPED(cw_fair_occupancy) occupancy = cw_fair_occupancy_new(map);
    size_t taken = 0;
    bool is_whole = true;
    for (size_t i = 0; i < model->links.count; i++) {
        if (values[column_of[i]] < 0.5)
            continue;
        struct cw_plan_link link = model->links.items[i];
        if (cw_fair_model_copies(model, map, link.channel) > 1) {
            taken += i == 0 || column_of[i] != column_of[i - 1];
            link.channel = pool->items[taken - 1];
        }
        is_whole &= cw_fair_occupancy_try(&occupancy, link);
    }
    cw_fair_occupancy_save(&occupancy, plan);
    return is_whole;
}
