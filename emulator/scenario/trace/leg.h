/* Movement in a straight line at a steady speed. */
#ifndef CW_EMULATOR_SCENARIO_TRACE_LEG_H
#define CW_EMULATOR_SCENARIO_TRACE_LEG_H

#include "common/point.h"

struct cw_leg {
    struct cw_point from, to;
    double start_s, end_s;
};

/* `time_s` is not before the start. After the end, the place is `to`. */
static inline struct cw_point cw_leg_locate(const struct cw_leg *leg, double time_s)
{
    if (time_s >= leg->end_s)
        return leg->to;
    double share = (time_s - leg->start_s) / (leg->end_s - leg->start_s);
    return (struct cw_point){leg->from.x_m + share * (leg->to.x_m - leg->from.x_m),
                             leg->from.y_m + share * (leg->to.y_m - leg->from.y_m)};
}

#endif
