/* The five steps of section 2.3.2. Capacities are whole packets, so a round can be worse than the
 * last; the best one is kept. */
#include "solvers/sensors/place.h"

struct cw_sensor_answer cw_sensors_iterate(const struct cw_sensors *field,
                                           cw_sensor_assigner *assign, struct cw_deadline deadline)
{
    struct cw_sensor_answer answer = {.plan = cw_sensor_plan_make(field)};
    CW_SCOPED(cw_sensor_plan) plan = cw_sensor_plan_make(field);
    cw_sensors_spread(field, &plan);
    for (uint32_t idle = 0;;) {
        cw_sensor_plan_power(field, &plan);
        assign(field, &plan);
        CW_PUSH(answer.rounds, plan.delivered);
        idle = cw_sensor_plan_keep(field, &plan, &answer.plan) ? 0 : idle + 1;
        if (field->fixed_relays.count > 0 || idle >= field->patience ||
            answer.rounds.count >= field->max_rounds)
            break;
        answer.is_cut_short = cw_deadline_has_passed(deadline);
        if (answer.is_cut_short)
            break;
        cw_sensors_move(field, CW_SENSORS_KEEP_POWER, &plan);
    }
    return answer;
}
