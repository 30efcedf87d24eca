/* The algorithm of Guo's thesis, section 5.2, run in one place. */
#include "solvers/cells/central.h"

static bool solve(const struct cw_cells_request *request, struct cw_plan *plan,
                  struct cw_error *error)
{
    (void)error;
    CW_SCOPED(cw_central) central;
    cw_central_init_by(&central, request->network, request->cutoff);
    cw_central_settle(&central, cw_move_greedy);
    cw_central_to_plan(&central, plan);
    return true;
}

const struct cw_cells_solver cw_cells_greedy = {"greedy", solve};
