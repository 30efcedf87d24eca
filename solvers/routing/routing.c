#include "solvers/routing/routing.h"

#include "solvers/multipath/baselines/metrics.h"
#include "solvers/routing/baselines/shortest_path.h"
#include "solvers/routing/min_cost/min_cost.h"

#define ROUTINGS(ROW)                                                                              \
    ROW("flow", .route = cw_route_by_flow)                                                         \
    ROW("plain-flow", .route = cw_route_by_plain_flow)                                             \
    ROW("shortest-path", .route = cw_route_by_shortest_path)                                       \
    ROW("mcfi", .method = &cw_exact_flows)                                                         \
    ROW("mcfi-approximate", .method = &cw_approximate_flows)                                       \
    ROW("mcfi-single", .method = &cw_single_path_flows)                                            \
    ROW("mcf-ropt", .method = &cw_approximate_flows, .interference = CW_SUBCARRIERS)               \
    ROW("mcf-ropt-exact", .method = &cw_exact_flows, .interference = CW_SUBCARRIERS)               \
    ROW("protocol", .method = &cw_exact_flows, .interference = CW_PROTOCOL_MODEL)                  \
    ROW("2-hear", .route = cw_route_by_two_hear, .method = &cw_two_hear_flows)                     \
    ROW("ri3m", .metric = &cw_ri3m)                                                                \
    ROW("etx", .metric = &cw_etx)                                                                  \
    ROW("ett", .metric = &cw_ett)                                                                  \
    ROW("mic", .metric = &cw_mic)                                                                  \
    ROW("iaware", .metric = &cw_iaware)                                                            \
    ROW("inx", .metric = &cw_inx)

#define WHOLE_ROW(text, ...) {.name = (text), __VA_ARGS__},
#define NAME_ONLY(text, ...) text,

const struct cw_routing cw_routings[] = {ROUTINGS(WHOLE_ROW){0}};
const char *const cw_routing_names[] = {ROUTINGS(NAME_ONLY) NULL};
const uint32_t cw_routing_count = CW_COUNT(cw_routings) - 1;

const struct cw_routing *cw_routing_find(const char *name)
{
    for (const struct cw_routing *row = cw_routings; row->name; row++)
        if (strcmp(row->name, name) == 0)
            return row;
    return NULL;
}

struct cw_flows cw_routing_flows(const struct cw_routing *routing,
                                 const struct cw_routing_request *request)
{
    struct cw_flows flows = cw_flows_make(request->graph);
    if (routing->metric)
        cw_multipath_route(request, routing->metric, &flows);
    else
        cw_max_flow_route(request, routing->interference, routing->method, &flows);
    return flows;
}
