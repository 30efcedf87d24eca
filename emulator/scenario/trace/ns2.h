/* The commands of an ns-2 movement file, between reading and playing. For use inside
 * emulator/scenario/trace. */
#ifndef CW_EMULATOR_SCENARIO_TRACE_NS2_H
#define CW_EMULATOR_SCENARIO_TRACE_NS2_H

#include "emulator/scenario/trace/builder.h"

/* The time of a command outside `$ns_ at`. */
#define CW_NS2_BEFORE_START (-1.0)

enum cw_ns2_verb {
    CW_NS2_SET_X,
    CW_NS2_SET_Y,
    CW_NS2_SETDEST,
    CW_NS2_START, /* SUMO: a vehicle enters the map */
    CW_NS2_STOP,
};

struct cw_ns2_command {
    enum cw_ns2_verb verb;
    uint32_t user, line;
    uint32_t order; /* in the file */
    double time_s;
    struct cw_point to;
    double speed_mps;
};

/* Adds the fixes that the commands lead to. It sorts them, too. */
bool cw_ns2_play(struct cw_trace_builder *builder, struct cw_ns2_command *commands, size_t count,
                 struct cw_error *error);

#endif
