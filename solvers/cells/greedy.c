/* The algorithm of Guo's thesis, section 5.2, run in one place. */
#include "solvers/cells/board.h"

static bool solve(const struct cw_cells_request *request, struct cw_plan *plan,
                  struct cw_error *error)
{
    (void)error;
    struct cw_board board;
    cw_board_init_by(&board, request->network, request->cutoff);
    cw_board_settle(&board, cw_move_greedy);
    cw_board_to_plan(&board, plan);
    cw_board_free(&board);
    return true;
}

const struct cw_cells_solver cw_cells_greedy = {"greedy", solve};
