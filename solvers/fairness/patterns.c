/* The programme with a column for each set of users that can share a channel. */
#include "solvers/fairness/model.h"
#include "solvers/fairness/occupancy.h"

/* An earlier pattern with one more link. */
struct pattern {
    struct cw_plan_link link;
    uint32_t earlier; /* CW_FAIR_NOBODY for none */
    uint32_t position;
    uint64_t users; /* a bit each */
    double throughput_bps;
};

struct listing {
    const struct cw_fair_map *map;
    struct cw_fair_goal goal;
    uint8_t *bit_of; /* by user */
    struct cw_fair_occupancy occupancy;
    cw_fair_links links; /* of the channel in hand */
    CW_LIST(struct pattern) patterns;
    size_t listed, trials; /* over all channels */
};

static bool number_users(struct listing *listing)
{
    const struct cw_fair_map *map = listing->map;
    size_t count = 0;
    for (size_t user = 0; user < map->users; user++)
        if (map->first_option[user + 1] > map->first_option[user])
            listing->bit_of[user] = (uint8_t)count++;
    return count <= CW_FAIR_MAX_PATTERN_USERS;
}

static bool is_within_limits(const struct listing *listing)
{
    return listing->listed <= CW_FAIR_MAX_PATTERNS && listing->trials <= CW_FAIR_MAX_PATTERN_TRIALS;
}

/* Lists every way to extend what is on air with links from `fitting`, each of which fits it alone.
 * It goes at most as deep as there are users. */
static bool extend(struct listing *listing, struct pattern base, /* NOLINT(misc-no-recursion) */
                   const cw_fair_links *fitting)
{
    CW_SCRATCH cw_fair_links rest = {0};
    for (size_t i = 0; i < fitting->count && is_within_limits(listing); i++) {
        struct cw_plan_link link = fitting->items[i];
        struct pattern pattern = {link, base.position, (uint32_t)listing->patterns.count,
                                  base.users | (uint64_t)1 << listing->bit_of[link.user],
                                  base.throughput_bps + cw_fair_map_rate_bps(listing->map, link)};
        CW_PUSH(listing->patterns, pattern);
        listing->listed++;
        listing->trials += fitting->count - i;
        cw_fair_occupancy_add(&listing->occupancy, link);
        rest.count = 0;
        for (size_t j = i + 1; j < fitting->count; j++)
            if (fitting->items[j].user != link.user &&
                cw_fair_occupancy_blocker(&listing->occupancy, fitting->items[j]) == CW_FAIR_NOBODY)
                CW_PUSH(rest, fitting->items[j]);
        extend(listing, pattern, &rest);
        cw_fair_occupancy_remove(&listing->occupancy, link.user);
    }
    return is_within_limits(listing);
}

static int best_first_for_each_set(const void *a, const void *b)
{
    const struct pattern *first = a, *second = b;
    if (first->users != second->users)
        return first->users < second->users ? -1 : 1;
    if (first->throughput_bps != second->throughput_bps)
        return first->throughput_bps > second->throughput_bps ? -1 : 1;
    return (first->position > second->position) - (first->position < second->position);
}

static bool add_columns(const struct listing *listing, uint32_t row, struct cw_fair_model *model)
{
    size_t count = listing->patterns.count;
    CW_SCRATCH struct pattern *sorted = cw_clone(listing->patterns.items, count, sizeof *sorted);
    cw_sort(sorted, count, sizeof *sorted, best_first_for_each_set);
    for (size_t i = 0; i < count && model->lp.columns.count <= CW_FAIR_MAX_PATTERN_COLUMNS; i++) {
        if (i > 0 && sorted[i].users == sorted[i - 1].users)
            continue;
        struct cw_plan_link links[CW_FAIR_MAX_PATTERN_USERS];
        size_t size = 0;
        for (uint32_t at = sorted[i].position; at != CW_FAIR_NOBODY;
             at = listing->patterns.items[at].earlier)
            links[size++] = listing->patterns.items[at].link;
        cw_lp_add_term(&model->lp, row,
                       cw_fair_model_add_column(model, listing->map, listing->goal, links, size),
                       1);
    }
    return model->lp.columns.count <= CW_FAIR_MAX_PATTERN_COLUMNS;
}

static bool add_channel(struct listing *listing, const cw_fair_links *links, uint32_t channel,
                        size_t copies, struct cw_fair_model *model)
{
    listing->links.count = listing->patterns.count = 0;
    for (size_t i = 0; i < links->count; i++)
        if (links->items[i].channel == channel)
            CW_PUSH(listing->links, links->items[i]);
    uint32_t row = cw_lp_add_row(&model->lp, CW_LP_AT_MOST, (double)copies, "channel_%u", channel);
    return extend(listing, (struct pattern){.position = CW_FAIR_NOBODY}, &listing->links) &&
           add_columns(listing, row, model);
}

bool cw_fair_model_of_patterns(const struct cw_fair_map *map, struct cw_fair_goal goal,
                               struct cw_fair_model *model)
{
    struct listing listing = {.map = map,
                              .goal = goal,
                              .bit_of = cw_alloc(map->users, 1),
                              .occupancy = cw_fair_occupancy_new(map)};
    CW_SCRATCH cw_fair_links links = {0};
    model->is_pooled = true;
    bool fits = number_users(&listing) &&
                cw_fair_model_list_links(model, map, goal, CW_FAIR_MAX_PATTERNS, &links);
    for (uint32_t channel = 0; fits && channel < map->channels; channel++) {
        size_t copies = cw_fair_model_copies(model, map, channel);
        fits = copies == 0 || add_channel(&listing, &links, channel, copies, model);
    }
    if (fits)
        cw_fair_model_add_users(model, map, goal);
    else
        cw_fair_model_free(model);
    free(listing.patterns.items);
    free(listing.links.items);
    free(listing.bit_of);
    cw_fair_occupancy_free(&listing.occupancy);
    return fits;
}
