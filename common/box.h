/* The smallest upright rectangle around some points. */
#ifndef CW_COMMON_BOX_H
#define CW_COMMON_BOX_H

#include "common/point.h"

struct cw_box {
    struct cw_point low, high;
};

static inline struct cw_box cw_box_empty(void)
{
    return (struct cw_box){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};
}

static inline void cw_box_cover(struct cw_box *box, struct cw_point at)
{
    box->low = (struct cw_point){fmin(box->low.x_m, at.x_m), fmin(box->low.y_m, at.y_m)};
    box->high = (struct cw_point){fmax(box->high.x_m, at.x_m), fmax(box->high.y_m, at.y_m)};
}

static inline struct cw_point cw_box_centre(struct cw_box box)
{
    return (struct cw_point){(box.low.x_m + box.high.x_m) / 2, (box.low.y_m + box.high.y_m) / 2};
}

#endif
