#include "solvers/routing/min_cost/contention.h"

#include <float.h>
#include <string.h>

/* A receiver's users sense the sender, but it seldom senses them, so they collide with its packet
 * when they start first. */
#define OWN_USERS_WEIGHT 0.5

struct survey {
    const struct cw_link_graph *graph;
    struct cw_contention contention;
    double threshold, sensitivity_w, user_share;
    double *users_airtime;
    struct cw_heard_power *strongest; /* CW_CONTENDERS_PER_NODE for each node */
    uint32_t *sensed_by;              /* the last node, plus 1, found to sense each */
};

static int strongest_first(const void *left, const void *right)
{
    const struct cw_heard_power *a = left, *b = right;
    if (a->power_w != b->power_w)
        return a->power_w > b->power_w ? -1 : 1;
    return (a->node > b->node) - (a->node < b->node);
}

static uint32_t strongest_of(const struct survey *survey, uint32_t node,
                             struct cw_heard_power **heard)
{
    *heard = survey->strongest + (size_t)node * CW_CONTENDERS_PER_NODE;
    return (uint32_t)CW_MIN(survey->graph->nodes[node].heard_count, CW_CONTENDERS_PER_NODE);
}

static void keep_strongest(struct survey *survey, uint32_t index)
{
    const struct cw_routing_node *node = &survey->graph->nodes[index];
    struct cw_heard_power *all = cw_clone(node->heard, node->heard_count, sizeof *all), *kept;
    uint32_t count = strongest_of(survey, index, &kept);
    cw_sort(all, node->heard_count, sizeof *all, strongest_first);
    memcpy(kept, all, count * sizeof *all);
    free(all);
}

static struct cw_contenders list_sensed(struct survey *survey, uint32_t node)
{
    struct cw_contenders contenders = {.first = survey->contention.contenders.count,
                                       .background = survey->users_airtime[node]};
    struct cw_heard_power *heard;
    uint32_t count = strongest_of(survey, node, &heard);
    survey->sensed_by[node] = node + 1;
    for (uint32_t i = 0; i < count && heard[i].power_w >= survey->sensitivity_w; i++) {
        survey->sensed_by[heard[i].node] = node + 1;
        CW_PUSH(survey->contention.contenders, (struct cw_contender){heard[i].node, 1});
        if (heard[i].power_w * survey->user_share >= survey->sensitivity_w)
            contenders.background += survey->users_airtime[heard[i].node];
    }
    contenders.end = survey->contention.contenders.count;
    return contenders;
}

/* The chance, when both fade, that one interferer alone takes a signal under the threshold. */
static double spoils(const struct survey *survey, double power_w, double signal_w)
{
    return power_w / (power_w + signal_w / survey->threshold + DBL_MIN);
}

static struct cw_contenders list_hidden(struct survey *survey, const struct cw_radio_link *link)
{
    struct cw_contenders contenders = {.first = survey->contention.contenders.count,
                                       .background =
                                           survey->sensitivity_w / link->signal_w +
                                           OWN_USERS_WEIGHT * survey->users_airtime[link->to]};
    struct cw_heard_power *heard;
    uint32_t count = strongest_of(survey, link->to, &heard);
    CW_RESERVE(survey->contention.contenders, contenders.first + count);
    contenders.end = contenders.first;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t other = heard[i].node;
        if (other != link->from)
            contenders.background +=
                survey->users_airtime[other] *
                spoils(survey, heard[i].power_w * survey->user_share, link->signal_w);
        if (survey->sensed_by[other] != link->from + 1)
            survey->contention.contenders.items[contenders.end++] = (struct cw_contender){
                other, (float)spoils(survey, heard[i].power_w, link->signal_w)};
    }
    survey->contention.contenders.count = contenders.end;
    return contenders;
}

struct cw_contention cw_contention_make(const struct cw_link_graph *graph)
{
    const struct cw_backhaul *backhaul = &graph->radio;
    uint32_t count = graph->node_count;
    struct survey survey = {
        .graph = graph,
        .contention = {.sensed = cw_alloc(count, sizeof(struct cw_contenders)),
                       .hidden = cw_alloc(graph->link_count, sizeof(struct cw_contenders))},
        .threshold = cw_backhaul_threshold(backhaul),
        .sensitivity_w = cw_backhaul_sensitivity_w(backhaul),
        .user_share = backhaul->user_power_w / backhaul->relay_power_w,
        .users_airtime = cw_alloc(count, sizeof(double)),
        .strongest = cw_alloc(count, CW_CONTENDERS_PER_NODE * sizeof(struct cw_heard_power)),
        .sensed_by = cw_alloc(count, sizeof(uint32_t))};
    for (uint32_t i = 0; i < count; i++) {
        survey.users_airtime[i] =
            fmin(graph->nodes[i].load_bps / cw_backhaul_rate_bps(backhaul), 1);
        keep_strongest(&survey, i);
    }
    for (uint32_t i = 0; i < count; i++) {
        survey.contention.sensed[i] = list_sensed(&survey, i);
        for (CW_EACH_LINK_FROM(k, graph, i))
            survey.contention.hidden[k] = list_hidden(&survey, &graph->links[k]);
    }
    free(survey.users_airtime);
    free(survey.strongest);
    free(survey.sensed_by);
    return survey.contention;
}

void cw_contention_free(struct cw_contention *contention)
{
    free(contention->contenders.items);
    free(contention->sensed);
    free(contention->hidden);
}

double cw_contention_sum(const struct cw_contention *contention,
                         const struct cw_contenders *contenders, const double *airtimes)
{
    double sum = contenders->background;
    for (size_t i = contenders->first; i < contenders->end; i++)
        sum +=
            contention->contenders.items[i].weight * airtimes[contention->contenders.items[i].node];
    return sum;
}
