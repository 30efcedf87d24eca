/* A flow, drawn from its supplies on the left to its demands on the right. */
#ifndef CW_WORKBENCH_SOLVE_FLOW_PICTURE_H
#define CW_WORKBENCH_SOLVE_FLOW_PICTURE_H

#include "workbench/figures/picture.h"
#include "workbench/solve/flow/dimacs.h"

/* The problem must be solved. */
void cw_flow_draw(const struct cw_dimacs *dimacs, double cost, struct cw_picture *picture);

#endif
