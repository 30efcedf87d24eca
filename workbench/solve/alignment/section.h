/* The section `alignment`, which `solve alignment` reads. */
#ifndef CW_WORKBENCH_SOLVE_ALIGNMENT_SECTION_H
#define CW_WORKBENCH_SOLVE_ALIGNMENT_SECTION_H

#include "solvers/alignment/alignment.h"

struct cw_alignment {
    CW_LIST(struct cw_align_session) sessions; /* between positions in the scenario's `nodes` */
    double interference_threshold_w;
    uint32_t sharing; /* a cw_sharing */
    double epsilon;
    uint32_t max_branches;
};

#endif
