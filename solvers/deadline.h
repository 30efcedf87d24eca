/* When a search must stop. Solvers read no clock of their own: the caller lends one. */
#ifndef CW_SOLVERS_DEADLINE_H
#define CW_SOLVERS_DEADLINE_H

#include <stdbool.h>

#include "common/time.h"

/* All zeros is none. */
struct cw_deadline {
    cw_time (*now)(void);
    cw_time at;
};

static inline struct cw_deadline cw_deadline_after(cw_time (*now)(void), double seconds)
{
    return (struct cw_deadline){now, now() + cw_time_from_s(seconds)};
}

static inline bool cw_deadline_has_passed(struct cw_deadline deadline)
{
    return deadline.now && deadline.now() >= deadline.at;
}

static inline struct cw_deadline cw_deadline_earlier(struct cw_deadline a, struct cw_deadline b)
{
    return !b.now || (a.now && a.at <= b.at) ? a : b;
}

/* The moment when `share` of the time that is left will have gone. */
static inline struct cw_deadline cw_deadline_share(struct cw_deadline deadline, double share)
{
    if (deadline.now)
        deadline.at -= (cw_time)((1 - share) * fmax((double)(deadline.at - deadline.now()), 0));
    return deadline;
}

#endif
