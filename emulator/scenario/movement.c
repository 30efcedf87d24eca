#include "emulator/scenario/movement.h"

#include "common/box.h"

const char *const cw_mobility_model_names[] = {"random-waypoint", "commute", "trace", NULL};

static struct cw_box box_of(const struct cw_trace *trace)
{
    struct cw_box box = cw_box_empty();
    for (size_t i = 0; i < trace->fixes.count; i++)
        cw_box_cover(&box, trace->fixes.items[i].at);
    return box;
}

bool cw_mobility_load_trace(struct cw_mobility *mobility, struct cw_point centre,
                            struct cw_error *error)
{
    struct cw_trace *trace = &mobility->trace;
    struct cw_trace_options options = {.projection = mobility->projection,
                                       .date_order = mobility->date_order,
                                       .only_intervals = true,
                                       .only_turns = true};
    if (!cw_trace_read(mobility->file, &options, trace, error))
        return false;
    struct cw_point shift = mobility->offset;
    if (trace->projection.exists && !mobility->projection.exists) {
        struct cw_point own = cw_box_centre(box_of(trace));
        shift.x_m += centre.x_m - own.x_m;
        shift.y_m += centre.y_m - own.y_m;
    }
    double start_s = trace->fixes.items->time_s;
    for (size_t i = 0; i < trace->fixes.count; i++) {
        struct cw_fix *fix = &trace->fixes.items[i];
        /* Whole microseconds, like the run's clock, so that a fix's own moment finds the user. */
        fix->time_s = round((fix->time_s - start_s) * 1e6) / 1e6;
        fix->at = (struct cw_point){fix->at.x_m + shift.x_m, fix->at.y_m + shift.y_m};
        if (!cw_point_is_valid(fix->at))
            return cw_fail(error, CW_BAD_INPUT,
                           "once placed, the trace reaches beyond %g m from the origin",
                           CW_MAX_COORDINATE_M);
    }
    mobility->count = (uint32_t)trace->users.count;
    return cw_mobility_trace_length_s(mobility) > 0 ||
           cw_fail(error, CW_BAD_INPUT, "%s: every fix has the same time, so nobody moves",
                   mobility->file);
}

double cw_mobility_trace_length_s(const struct cw_mobility *mobility)
{
    return mobility->trace.fixes.items[mobility->trace.fixes.count - 1].time_s;
}

void cw_mobility_summarise(const struct cw_mobility *mobility, FILE *stream)
{
    struct cw_box box = {
        mobility->corner,
        {mobility->corner.x_m + mobility->width_m, mobility->corner.y_m + mobility->height_m}};
    fprintf(stream, "%u (%s", mobility->count, cw_mobility_model_names[mobility->model]);
    if (mobility->model == CW_MOBILITY_TRACE) {
        box = box_of(&mobility->trace);
        fprintf(stream, " of %zu fixes in %.10g s", mobility->trace.fixes.count,
                cw_mobility_trace_length_s(mobility));
    } else if (mobility->speed_mps.low == mobility->speed_mps.high) {
        fprintf(stream, " at %g m/s", mobility->speed_mps.low);
    } else {
        fprintf(stream, " at %g to %g m/s", mobility->speed_mps.low, mobility->speed_mps.high);
    }
    fprintf(stream, ", over %.0f by %.0f m from %.0f, %.0f; a fix every %g s)",
            box.high.x_m - box.low.x_m, box.high.y_m - box.low.y_m, box.low.x_m, box.low.y_m,
            mobility->fix_every_s);
}
