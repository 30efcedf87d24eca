/* What cover agents tell each other, and its encoding. */
#ifndef CW_NODE_ROLES_COVER_SECTIONS_H
#define CW_NODE_ROLES_COVER_SECTIONS_H

#include "node/roles/cover/cover.pb-c.h"
#include "node/roles/cover/role.h"
#include "protocol/wire.h"
#include "solvers/cover/cover.h"

/* The block's second kind stays empty, so that claims ask for no vouchers. Every live player is a
 * rival from its start, and a dead one could not give its word. */
enum {
    CW_SECTION_VEHICLE = (CW_ROLE_COVER + 1) * CW_BLOCK_SIZE + 2,
    CW_SECTION_FLEET_PLAN,
};

/* By column and then row, each once. */
typedef CW_LIST(struct cw_square) cw_square_set;

/* Puts a list in order, and cuts it to CW_COVER_MAX_SQUARES. */
void cw_square_set_settle(cw_square_set *set);
void cw_square_set_copy(cw_square_set *to, const cw_square_set *from);
bool cw_square_set_equal(const cw_square_set *a, const cw_square_set *b);
uint32_t cw_square_set_find(const cw_square_set *set, struct cw_square square); /* or CW_NONE */

/* Leaves out squares that lie beyond the plane. False, with no change, if the list is malformed. */
bool cw_square_set_decode(const int32_t *numbers, size_t count, double square_m,
                          cw_square_set *set);

/* False, with no change, if it is absent or off the plane. */
bool cw_cover_point_decode(const Cw__Cover__Point *message, struct cw_point *point);
Cw__Cover__Point *cw_cover_point_encode(struct cw_point point, struct cw_arena *arena);

struct cw_plan_version {
    uint64_t number, planner;
};

static inline bool cw_plan_version_equal(struct cw_plan_version a, struct cw_plan_version b)
{
    return a.number == b.number && a.planner == b.planner;
}

/* A Station message. */
struct cw_cover_station {
    bool is_placed;
    struct cw_point at;
    cw_square_set squares;
    struct cw_plan_version promised;
};

/* False if it is malformed, or from a relay with other settings. */
bool cw_cover_station_decode(struct cw_bytes bytes, const struct cw_cover_settings *settings,
                             struct cw_cover_station *station);
const ProtobufCMessage *cw_cover_station_encode(const struct cw_cover_station *station,
                                                const struct cw_cover_settings *settings,
                                                struct cw_arena *arena);

/* The numbers appear on the wire. */
enum cw_duty {
    CW_DUTY_WAIT,
    CW_DUTY_POST,
    CW_DUTY_LOOKOUT,
    CW_DUTIES,
};

struct cw_posting {
    uint64_t key, incarnation;
    enum cw_duty duty;
    struct cw_point to; /* zeros for one that waits */
};

/* A Plan message. All zeros is none. */
struct cw_fleet_plan {
    struct cw_plan_version version;
    cw_square_set squares;
    CW_LIST(struct cw_posting) postings;
    uint32_t needed;
};

void cw_fleet_plan_free(struct cw_fleet_plan *plan);

/* NULL if the plan does not name that life of the node. */
const struct cw_posting *cw_fleet_plan_find(const struct cw_fleet_plan *plan, uint64_t key,
                                            uint64_t incarnation);

/* Whether a relay other than `key` is given a post at a point. */
bool cw_fleet_plan_gives_away(const struct cw_fleet_plan *plan, uint64_t key, struct cw_point post);

/* `plan` starts as zeros, and is to be freed either way. */
bool cw_fleet_plan_decode(struct cw_bytes bytes, double square_m, struct cw_fleet_plan *plan);
const ProtobufCMessage *cw_fleet_plan_encode(const struct cw_fleet_plan *plan,
                                             struct cw_arena *arena);

#endif
