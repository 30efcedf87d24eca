#include "solvers/flow/flow.h"

#include <assert.h>

struct cw_flow cw_flow_make(uint32_t node_count, size_t words)
{
    assert(words >= 1 && words <= CW_WIDE_MAX_WORDS);
    return (struct cw_flow){.words = words,
                            .node_count = node_count,
                            .supplies = cw_alloc(node_count, words * sizeof(uint64_t)),
                            .flooded = cw_alloc(node_count, sizeof(bool))};
}

void cw_flow_free(struct cw_flow *flow)
{
    free(flow->supplies);
    free(flow->flooded);
    free(flow->arcs.items);
    free(flow->numbers.items);
    *flow = (struct cw_flow){0};
}

size_t cw_flow_add_arc(struct cw_flow *flow, uint32_t from, uint32_t to, int64_t capacity,
                       int64_t cost)
{
    assert(from < flow->node_count && to < flow->node_count);
    size_t arc = flow->arcs.count;
    CW_PUSH(flow->arcs, (struct cw_flow_arc){from, to, capacity < 0});
    flow->numbers.count += CW_FLOW_FIELDS * flow->words;
    CW_RESERVE(flow->numbers, flow->numbers.count);
    cw_wide_set(cw_flow_number(flow, arc, CW_FLOW_UPPER),
                (struct cw_wide_term){CW_MAX(capacity, 0), 0}, flow->words);
    cw_wide_set(cw_flow_number(flow, arc, CW_FLOW_COST), (struct cw_wide_term){cost, 0},
                flow->words);
    return arc;
}
