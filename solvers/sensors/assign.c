/* Which relay each sensor's packets go through: the optimum, and the chapter's two baselines. */
#include <assert.h>

#include "solvers/flow/flow.h"
#include "solvers/sensors/place.h"

#define COST_STEPS 0x1p44 /* from no chance of delivery to the best one */

/* `packets` has a row for each sensor and a column for each relay. It is freed. */
static void record(const struct cw_sensors *field, int64_t *packets, struct cw_sensor_plan *plan)
{
    plan->shares.count = 0;
    plan->delivered = 0;
    for (uint32_t i = 0; i < field->nodes.count; i++) {
        for (uint32_t j = 0; j < field->relays; j++) {
            int64_t count = packets[(size_t)i * field->relays + j];
            if (count == 0)
                continue;
            CW_PUSH(plan->shares, (struct cw_sensor_share){i, j, count});
            plan->delivered += (double)count * cw_sensors_delivery(field, i, &plan->relays[j]);
        }
    }
    free(packets);
}

/* Periods are interchangeable, so the chapter's binary programme is a transportation problem. One
 * more source fills the capacity that is left over. */
void cw_sensors_assign_exactly(const struct cw_sensors *field, struct cw_sensor_plan *plan)
{
    uint32_t nodes = (uint32_t)field->nodes.count, relays = field->relays, filler = nodes + relays;
    size_t pairs = (size_t)nodes * relays;
    double *chances = cw_alloc(pairs, sizeof *chances), best = 0;
    for (size_t k = 0; k < pairs; k++) {
        chances[k] = cw_sensors_delivery(field, k / relays, &plan->relays[k % relays]);
        best = fmax(best, chances[k]);
    }
    struct cw_flow flow = cw_flow_make(filler + 1, 1);
    for (size_t k = 0; k < pairs; k++)
        cw_flow_add_arc(&flow, (uint32_t)(k / relays), nodes + (uint32_t)(k % relays), -1,
                        best > 0 ? llround((1 - chances[k] / best) * COST_STEPS) : 0);
    int64_t spare = -plan->periods * nodes;
    for (uint32_t i = 0; i < nodes; i++)
        *cw_flow_supply(&flow, i) = (uint64_t)plan->periods;
    for (uint32_t j = 0; j < relays; j++) {
        cw_flow_add_arc(&flow, filler, nodes + j, -1, 0);
        *cw_flow_supply(&flow, nodes + j) = (uint64_t)-plan->relays[j].capacity;
        spare += plan->relays[j].capacity;
    }
    *cw_flow_supply(&flow, filler) = (uint64_t)spare;
    enum cw_flow_status status = cw_flow_solve(&flow, (struct cw_deadline){0});
    assert(status == CW_FLOW_OPTIMAL);
    (void)status;
    int64_t *packets = cw_alloc(pairs, sizeof *packets);
    for (size_t k = 0; k < pairs; k++)
        packets[k] = (int64_t)*cw_flow_number(&flow, k, CW_FLOW_AMOUNT);
    record(field, packets, plan);
    cw_flow_free(&flow);
    free(chances);
}

/* There is one with packets `left`. */
static size_t find_nearest(const struct cw_sensors *field, const struct cw_sensor_plan *plan,
                           const int64_t *left, size_t node)
{
    size_t nearest = 0;
    double least = INFINITY;
    for (size_t j = 0; j < field->relays; j++) {
        double squared = cw_point_distance_squared(field->nodes.items[node].at, plan->relays[j].at);
        if (left[j] > 0 && squared < least) {
            least = squared;
            nearest = j;
        }
    }
    return nearest;
}

/* Periods are all alike until a relay dies, so they are played in runs. In the period of a death,
 * sensors take turns in their order. */
void cw_sensors_assign_nearest(const struct cw_sensors *field, struct cw_sensor_plan *plan)
{
    size_t nodes = field->nodes.count, relays = field->relays;
    int64_t *packets = cw_alloc(nodes * relays, sizeof *packets);
    int64_t left[CW_SENSORS_MAX_RELAYS] = {0};
    size_t *choices = cw_alloc(nodes, sizeof *choices);
    for (size_t j = 0; j < relays; j++)
        left[j] = plan->relays[j].capacity;
    for (int64_t period = 0, run; period < plan->periods; period += run) {
        int64_t members[CW_SENSORS_MAX_RELAYS] = {0};
        run = plan->periods - period;
        for (size_t i = 0; i < nodes; i++) {
            if (period == 0 || left[choices[i]] == 0)
                choices[i] = find_nearest(field, plan, left, i);
            members[choices[i]]++;
            run = CW_MIN(run, CW_MAX(1, left[choices[i]] / members[choices[i]]));
        }
        for (size_t i = 0; i < nodes; i++) {
            if (left[choices[i]] == 0)
                choices[i] = find_nearest(field, plan, left, i);
            left[choices[i]] -= run;
            packets[i * relays + choices[i]] += run;
        }
    }
    free(choices);
    record(field, packets, plan);
}

/* The closest sensor and head with room are paired first. */
void cw_sensors_assign_clusters(const struct cw_sensors *field, struct cw_sensor_plan *plan)
{
    size_t nodes = field->nodes.count, relays = field->relays;
    double weights[CW_SENSORS_MAX_RELAYS] = {0};
    int64_t sizes[CW_SENSORS_MAX_RELAYS], joined[CW_SENSORS_MAX_RELAYS] = {0};
    for (size_t j = 0; j < relays; j++)
        weights[j] = (double)plan->relays[j].capacity;
    cw_sensors_apportion((int64_t)nodes, (int64_t)nodes, weights, relays, sizes);
    struct cw_sensors_rank *pairs = cw_alloc(nodes * relays, sizeof *pairs);
    for (size_t k = 0; k < nodes * relays; k++)
        pairs[k] =
            (struct cw_sensors_rank){cw_point_distance_squared(field->nodes.items[k / relays].at,
                                                               plan->relays[k % relays].at),
                                     k};
    cw_sensors_sort(pairs, nodes * relays);
    int64_t *packets = cw_alloc(nodes * relays, sizeof *packets);
    bool *has_head = cw_alloc(nodes, sizeof *has_head);
    for (size_t k = 0; k < nodes * relays; k++) {
        size_t i = pairs[k].item / relays, j = pairs[k].item % relays;
        if (has_head[i] || joined[j] == sizes[j])
            continue;
        int64_t capacity = plan->relays[j].capacity;
        packets[pairs[k].item] =
            CW_MIN(plan->periods, capacity / sizes[j] + (joined[j] < capacity % sizes[j]));
        has_head[i] = true;
        joined[j]++;
    }
    free(has_head);
    free(pairs);
    record(field, packets, plan);
}
