#include "solvers/shared_air/objective.h"

#include <stddef.h>

const char *const cw_objective_names[] = {"proportional", "throughput", "max-min",
                                          "proportional-fair", NULL};

enum cw_objective cw_objective_named(uint32_t position)
{
    return position <= CW_OBJECTIVE_MAX_MIN ? (enum cw_objective)position
                                            : CW_OBJECTIVE_PROPORTIONAL;
}
