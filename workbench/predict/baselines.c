#include "workbench/predict/baselines.h"

#include "common/random.h"
#include "solvers/prediction/geometry.h"

void cw_markov_free(struct cw_markov *markov)
{
    cw_index_free(&markov->counts);
    cw_index_free(&markov->best);
    free(markov->leaders.items);
}

static uint64_t join(uint64_t first, uint64_t second)
{
    return cw_mix(cw_mix(first) + second);
}

static uint64_t context_of(const struct cw_markov *markov, size_t order)
{
    return order == 1 ? join(1, markov->relay) : join(join(2, markov->relay), markov->previous);
}

static void count_handover(struct cw_markov *markov, uint64_t context, uint64_t next)
{
    uint32_t count = cw_index_get(&markov->counts, join(context, next));
    count = count == CW_NONE ? 1 : count + 1;
    cw_index_put(&markov->counts, join(context, next), count);
    uint32_t best = cw_index_get(&markov->best, context);
    if (best == CW_NONE) {
        cw_index_put(&markov->best, context, (uint32_t)markov->leaders.count);
        CW_PUSH(markov->leaders, next);
    } else if (count >= cw_index_get(&markov->counts, join(context, markov->leaders.items[best]))) {
        markov->leaders.items[best] = next;
    }
}

void cw_markov_move(struct cw_markov *markov, uint64_t relay, double elapsed_s)
{
    if (elapsed_s > CW_JOURNEY_GAP_S)
        markov->relay = CW_NO_RELAY;
    if (relay == markov->relay)
        return;
    for (size_t order = 1; markov->relay != CW_NO_RELAY && order <= 2; order++)
        count_handover(markov, context_of(markov, order), relay);
    markov->previous = markov->relay;
    markov->relay = relay;
}

uint64_t cw_markov_guess(const struct cw_markov *markov, size_t order)
{
    for (; order > 0; order--) {
        uint32_t best = cw_index_get(&markov->best, context_of(markov, order));
        if (best != CW_NONE)
            return markov->leaders.items[best];
    }
    return CW_NO_RELAY;
}

void cw_line_predictor_move(struct cw_line_predictor *line, struct cw_point at, double elapsed_s)
{
    line->still_s += elapsed_s;
    if (!line->has_fix || elapsed_s > CW_JOURNEY_GAP_S) {
        *line = (struct cw_line_predictor){.has_fix = true, .at = at};
    } else if (line->still_s > 0 && !cw_point_equal(at, line->at)) {
        struct cw_velocity velocity = {(at.x_m - line->at.x_m) / line->still_s,
                                       (at.y_m - line->at.y_m) / line->still_s};
        *line = (struct cw_line_predictor){true, at, velocity, .stride_s = line->still_s};
    }
}

struct cw_forecast cw_line_predictor_guess(const struct cw_line_predictor *line,
                                           const struct cw_layout *layout,
                                           const struct cw_predictor *here)
{
    struct cw_crossing crossing = cw_geometry_cross(here, line->at, line->velocity);
    if (crossing.relay == CW_NO_RELAY)
        return (struct cw_forecast){0};
    uint64_t next =
        cw_layout_nearest(layout, cw_geometry_ahead(line->at, line->velocity, line->stride_s));
    return (struct cw_forecast){
        .relay = next != here->key && next != CW_NO_RELAY ? next : crossing.relay,
        .in_s = fmax(crossing.in_s - line->still_s, 0),
    };
}
