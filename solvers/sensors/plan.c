#include <string.h>

#include "solvers/sensors/sensors.h"

#define LEAST_GAIN 1e-6

struct cw_sensor_plan cw_sensor_plan_make(const struct cw_sensors *field)
{
    return (struct cw_sensor_plan){
        .relays = cw_alloc(field->relays, sizeof(struct cw_sensor_relay)), .delivered = -1};
}

void cw_sensor_plan_copy(const struct cw_sensors *field, const struct cw_sensor_plan *from,
                         struct cw_sensor_plan *to)
{
    memcpy(to->relays, from->relays, field->relays * sizeof *to->relays);
    to->periods = from->periods;
    to->delivered = from->delivered;
    to->shares.count = 0;
    for (size_t i = 0; i < from->shares.count; i++)
        CW_PUSH(to->shares, from->shares.items[i]);
}

bool cw_sensor_plan_keep(const struct cw_sensors *field, const struct cw_sensor_plan *plan,
                         struct cw_sensor_plan *best)
{
    bool is_better = plan->delivered > best->delivered * (1 + LEAST_GAIN);
    if (is_better)
        cw_sensor_plan_copy(field, plan, best);
    return is_better;
}

void cw_sensor_plan_free(struct cw_sensor_plan *plan)
{
    free(plan->relays);
    free(plan->shares.items);
    *plan = (struct cw_sensor_plan){0};
}

void cw_sensor_answer_free(struct cw_sensor_answer *answer)
{
    cw_sensor_plan_free(&answer->plan);
    free(answer->rounds.items);
    *answer = (struct cw_sensor_answer){0};
}

void cw_sensor_plan_power(const struct cw_sensors *field, struct cw_sensor_plan *plan)
{
    int64_t total = 0;
    for (struct cw_sensor_relay *relay = plan->relays; relay < plan->relays + field->relays;
         relay++) {
        relay->power_w =
            cw_sensors_best_power_w(field, cw_sensors_distance_m(relay->at, field->base));
        relay->capacity = (int64_t)cw_sensors_capacity(field, relay->power_w);
        total += relay->capacity;
    }
    plan->periods = total / (int64_t)field->nodes.count;
}

double cw_sensors_delivery(const struct cw_sensors *field, size_t node,
                           const struct cw_sensor_relay *relay)
{
    return cw_sensors_reception(field, field->sensor_power_w,
                                cw_sensors_distance_m(field->nodes.items[node].at, relay->at)) *
           cw_sensors_reception(field, relay->power_w,
                                cw_sensors_distance_m(relay->at, field->base));
}

double cw_sensors_direct(const struct cw_sensors *field, int64_t periods)
{
    double sum = 0;
    for (size_t i = 0; i < field->nodes.count; i++)
        sum += cw_sensors_reception(field, field->sensor_power_w,
                                    cw_sensors_distance_m(field->nodes.items[i].at, field->base));
    return sum * (double)periods;
}
