/* What a run's throughput is held against: the optimum of its network, or a bound on it. Effort is
 * counted and not timed, so one network always gives one answer. */
#ifndef CW_EMULATOR_SCENES_CELL_BOUND_H
#define CW_EMULATOR_SCENES_CELL_BOUND_H

#include "common/json.h"
#include "emulator/world/world.h"
#include "radio/network.h"

enum cw_bound_kind {
    CW_BOUND_OPTIMUM,         /* some plan carries this much */
    CW_BOUND_PRICES,          /* of solvers/cells/packing.h, which weighs interference */
    CW_BOUND_NO_INTERFERENCE, /* for large networks; loose where they are dense */
};

struct cw_bound {
    enum cw_bound_kind kind;
    double throughput_bps; /* no plan carries more */
};

struct cw_bound cw_bound_of(const struct cw_network *network);

/* Of the world as it stands. A paused station counts, as its links stay on air. */
json_t *cw_bound_json(const struct cw_world *world);

#endif
