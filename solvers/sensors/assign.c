/* Which relay each sensor's packets go through, at the optimum. */
#include <assert.h>

#include "solvers/flow/flow.h"
#include "solvers/sensors/place.h"

#define COST_STEPS 0x1p44 /* from no chance of delivery to the best one */

void cw_sensors_record(const struct cw_sensors *field, int64_t *packets,
                       struct cw_sensor_plan *plan)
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
    CW_SCOPED(cw_flow) flow = cw_flow_make(filler + 1, 1);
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
    cw_sensors_record(field, packets, plan);
    free(chances);
}
