#include "solvers/multipath/baselines/metrics.h"

static double etx(const struct cw_metric_input *link)
{
    return link->transmissions;
}

static double ett(const struct cw_metric_input *link)
{
    return link->time_ms;
}

static double mic(const struct cw_metric_input *link)
{
    return link->time_ms * link->quality->neighbours /
           (link->graph->node_count * link->least_time_ms);
}

static double iaware(const struct cw_metric_input *link)
{
    return link->time_ms / fmin(link->ratio, link->back_ratio);
}

static double inx(const struct cw_metric_input *link)
{
    return link->time_ms * link->quality->nearby_bps / (1e6 * link->graph->link_count);
}

const struct cw_link_metric cw_etx = {etx, false};
const struct cw_link_metric cw_ett = {ett, false};
const struct cw_link_metric cw_mic = {mic, true};
const struct cw_link_metric cw_iaware = {iaware, false};
const struct cw_link_metric cw_inx = {inx, false};
