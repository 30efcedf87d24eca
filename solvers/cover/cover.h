/* Square disk cover (Guo's chapter 4): the fewest relays such that every busy square lies wholly
 * within range of one of them. Nothing here needs lp_solve; exact.h does. */
#ifndef CW_SOLVERS_COVER_H
#define CW_SOLVERS_COVER_H

#include "common/index.h"
#include "common/memory.h"
#include "common/point.h"
#include "solvers/deadline.h"

/* It spans column..column + 1 by row..row + 1, times the side of a square. */
struct cw_square {
    int32_t column, row;
};

/* For cw_sort: by column, and then by row. */
int cw_square_compare(const void *left, const void *right);

struct cw_cover_scale {
    double square_m, range_m; /* both above 0 */
};

/* Whether a relay has all four corners of a square in range. A corner on the circle counts: the
 * range is stretched by 1e-9 of itself, and by what 15 digits lose of the relay's position. */
bool cw_cover_reaches(struct cw_cover_scale scale, struct cw_point relay, struct cw_square square);

/* Half a square's diagonal. */
double cw_cover_least_range_m(double square_m);

enum cw_cover_method {
    CW_COVER_SEARCH, /* TVSC, then local search */
    CW_COVER_TVSC,
    CW_COVER_CIRCLE,
};

/* An effort that takes a few milliseconds, for use inside an agent's step. */
#define CW_COVER_STEP_EFFORT 500000

struct cw_cover_request {
    struct cw_cover_scale scale;
    const struct cw_square *busy; /* order and repeats make no difference */
    size_t busy_count;

    /* Optional, for CW_COVER_SEARCH: where relays stand now, all finite. Among covers of one size,
     * the search then prefers those with less travel. Time grows with the cube of their number. */
    const struct cw_point *present;
    size_t present_count;

    enum cw_cover_method method;
    uint64_t effort;             /* in table entries visited; 0 for up to about a second's worth */
    uint64_t seed;               /* of the search */
    struct cw_deadline deadline; /* optional; without one no clock is read */
};

struct cw_cover_relay {
    struct cw_point at;
    uint32_t from; /* the present relay that goes here, or CW_NONE; one that stays has equal `at` */
};

/* All zeros is an empty one. */
struct cw_cover {
    CW_LIST(struct cw_cover_relay) relays;
    size_t bound;    /* no cover has fewer relays */
    size_t squares;  /* busy, without repeats */
    double travel_m; /* of the present relays that are used, in all */
    bool is_sampled; /* there were too many two-vertex positions, so a lattice stood in for them */
};

/* Fills in `cover`, which is to be freed. False, with none, if a square is busy and the range is
 * too short for it. Without a deadline, a request gives the same answer on every machine. */
bool cw_cover_solve(const struct cw_cover_request *request, struct cw_cover *cover);
void cw_cover_free(struct cw_cover *cover);

#endif
