/* The chapter's two baselines for which relay each sensor's packets go through. */
#include "solvers/sensors/place.h"

/* Among the relays with packets `left`, of which there must be one. */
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
    CW_SCRATCH size_t *choices = cw_alloc(nodes, sizeof *choices);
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
    cw_sensors_record(field, packets, plan);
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
    CW_SCRATCH struct cw_ranked *pairs = cw_alloc(nodes * relays, sizeof *pairs);
    for (uint32_t k = 0; k < nodes * relays; k++)
        pairs[k] = (struct cw_ranked){cw_point_distance_squared(field->nodes.items[k / relays].at,
                                                                plan->relays[k % relays].at),
                                      k};
    cw_sort_rising(pairs, nodes * relays);
    int64_t *packets = cw_alloc(nodes * relays, sizeof *packets);
    CW_SCRATCH bool *has_head = cw_alloc(nodes, sizeof *has_head);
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
    cw_sensors_record(field, packets, plan);
}
