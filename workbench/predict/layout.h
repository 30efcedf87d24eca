/* The relays that a trace is played over: a grid, a list of positions, or the trace's own cells. */
#ifndef CW_WORKBENCH_PREDICT_LAYOUT_H
#define CW_WORKBENCH_PREDICT_LAYOUT_H

#include "common/kdtree.h"
#include "emulator/scenario/trace/trace.h"
#include "solvers/prediction/predictor.h"

#define CW_MIN_GRID_M 1.0

enum {
    CW_GRID_NAME_SIZE = 24
};

/* The caller sets the first four, which must outlive the layout, and then opens it. */
struct cw_layout {
    const struct cw_trace *trace;
    double grid_m;                        /* 0 for no grid */
    const struct cw_trace_relays *relays; /* or NULL */
    bool by_cell;                         /* the trace says who serves a fix; never with a grid */
    uint64_t *serving;                    /* a key for each fix; CW_NO_RELAY for an empty cell */
    struct cw_kdtree tree;
};

void cw_layout_open(struct cw_layout *layout);
void cw_layout_close(struct cw_layout *layout);

/* CW_NO_RELAY if no positions are known. */
uint64_t cw_layout_nearest(const struct cw_layout *layout, struct cw_point at);

/* Tells a relay's predictor where it and its neighbours stand, if that is known. */
void cw_layout_place(const struct cw_layout *layout, struct cw_predictor *predictor);

/* Empty for CW_NO_RELAY. The name of a grid's relay is written to `room`. */
const char *cw_layout_name(const struct cw_layout *layout, uint64_t key,
                           char room[CW_GRID_NAME_SIZE]);

#endif
