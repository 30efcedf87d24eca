/* Converts routing daemons' link metrics to a loss rate. A scenario's link has the same loss in
 * both directions, so it gets the loss that gives the same chance of a round trip. */
#include <string.h>

#include "workbench/import/reader.h"

enum {
    OLSR_UNIT = 1024, /* olsrd's raw cost of one transmission */
    BABEL_UNIT = 256,
    FULL_TQ = 255, /* batman-adv's perfect quality */
};

struct costs {
    double least, most;
    bool are_whole;
};

static struct costs costs_of(const struct cw_place *links)
{
    struct costs costs = {INFINITY, -INFINITY, true};
    for (size_t i = 0; links->value->kind == CW_VALUE_LIST && i < links->value->count; i++) {
        struct cw_place link = cw_place_item(links, i), member = cw_import_member(&link, "cost");
        struct cw_error ignored;
        double cost;
        if (cw_import_number(&member, &cost, &ignored) && cost > 0)
            costs = (struct costs){fmin(costs.least, cost), fmax(costs.most, cost),
                                   costs.are_whole && cost == floor(cost)};
    }
    return costs;
}

struct cw_import_metric cw_import_metric_detect(struct cw_inventory *inventory,
                                                const struct cw_place *graph,
                                                const struct cw_place *links)
{
    struct cw_place metric = cw_import_member(graph, "metric");
    const char *name = cw_place_text(&metric) ? cw_place_text(&metric) : "";
    struct costs costs = costs_of(links);
    if (strcasestr(name, "etx")) {
        bool is_babel =
            cw_import_member_is(graph, "protocol", "babel") && costs.least >= BABEL_UNIT / 4.0;
        double unit = is_babel ? BABEL_UNIT : costs.least >= OLSR_UNIT ? OLSR_UNIT : 1;
        return (struct cw_import_metric){CW_IMPORT_METRIC_TRANSMISSIONS, unit};
    }
    if (strcasecmp(name, "tq") == 0 || strcasecmp(name, "lq") == 0) {
        if (costs.most <= 1)
            return (struct cw_import_metric){CW_IMPORT_METRIC_QUALITY, 1};
        if (costs.are_whole && costs.most > FULL_TQ / 4.0 && costs.most <= FULL_TQ)
            return (struct cw_import_metric){CW_IMPORT_METRIC_QUALITY, FULL_TQ};
        return (struct cw_import_metric){CW_IMPORT_METRIC_INVERSE_QUALITY, 1};
    }
    if (costs.most > 0)
        cw_phrase_add(cw_inventory_note(inventory),
                      "the metric is '%s', not ETX or TQ, so costs say nothing of loss",
                      cw_excerpt(name).text);
    return (struct cw_import_metric){CW_IMPORT_METRIC_UNKNOWN, 0};
}

/* NAN if it is left out. */
static bool read_figure(const struct cw_place *entry, const char *names, double most, double *value,
                        struct cw_error *error)
{
    struct cw_place inner, member = cw_import_property(entry, names, &inner);
    return cw_import_number(&member, value, error) &&
           (!(*value < 0 || *value > most) ||
            cw_place_fail(&member, error, "must be from 0 to %g, not %g", most, *value));
}

static bool read_quality(const struct cw_place *entry, double *quality, struct cw_error *error)
{
    double there, back;
    if (!read_figure(entry, "source_tq link_quality tq quality", FULL_TQ, &there, error) ||
        !read_figure(entry, "target_tq neighbor_link_quality", FULL_TQ, &back, error))
        return false;
    /* Exporters round a perfect link to a little over 1. */
    double full = fmax(there, back) >= 2 ? FULL_TQ : 1;
    there = isnan(there) ? back : there;
    back = isnan(back) ? there : back;
    *quality = isnan(there) ? NAN : sqrt(fmin(there / full, 1) * fmin(back / full, 1));
    return true;
}

static double quality_of_cost(struct cw_import_metric metric, double cost)
{
    if (isnan(cost) || metric.kind == CW_IMPORT_METRIC_UNKNOWN)
        return NAN;
    if (metric.kind == CW_IMPORT_METRIC_TRANSMISSIONS)
        return sqrt(metric.perfect / fmax(cost, metric.perfect));
    if (metric.kind == CW_IMPORT_METRIC_QUALITY)
        return fmin(cost / metric.perfect, 1);
    return cost == 0 ? 0 : 1 / fmax(cost, 1);
}

bool cw_import_metric_apply(struct cw_import_metric metric, const struct cw_place *entry,
                            struct cw_inventory_link *link, struct cw_error *error)
{
    double quality, percent, cost = INFINITY;
    bool is_infinite = cw_import_member_is(entry, "cost", "infinity") ||
                       cw_import_member_is(entry, "cost", "infinite") ||
                       cw_import_member_is(entry, "cost", "inf");
    if (!read_figure(entry, "delay_ms latency_ms", 60000, &link->delay_ms, error) ||
        !read_figure(entry, "loss", 1, &link->loss, error) ||
        !read_figure(entry, "loss_pc loss_percent", 100, &percent, error) ||
        !read_quality(entry, &quality, error) ||
        (!is_infinite && !read_figure(entry, "cost", 1e300, &cost, error)))
        return false;
    if (isnan(quality))
        quality = is_infinite ? 0 : quality_of_cost(metric, cost);
    if (isnan(link->loss))
        link->loss = isnan(percent) ? 1 - quality : percent / 100;
    link->loss = round(link->loss * 1e4) / 1e4;
    return true;
}
