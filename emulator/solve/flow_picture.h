/* A flow, drawn from its supplies on the left to its demands on the right. */
#ifndef CW_EMULATOR_SOLVE_FLOW_PICTURE_H
#define CW_EMULATOR_SOLVE_FLOW_PICTURE_H

#include "emulator/picture.h"
#include "emulator/solve/flow_dimacs.h"

/* The problem must be solved. */
void cw_flow_draw(const struct cw_dimacs *dimacs, double cost, struct cw_picture *picture);

#endif
