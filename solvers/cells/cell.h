/* One station with the users that it can reach, and how it bears on another. This is all that an
 * agent knows of itself and of each rival; central solvers are built from the same pieces. */
#ifndef CW_SOLVERS_CELLS_CELL_H
#define CW_SOLVERS_CELLS_CELL_H

#include "common/kdtree.h"
#include "radio/spectrum.h"

enum {
    CW_MAX_CELL_USERS = 1024, /* of more, a station considers the loudest */
    CW_MAX_CELL_GAINS = 4096,
};

struct cw_cell_user {
    uint64_t key; /* of its id */
    struct cw_point at;
    double gain;
};

struct cw_link {
    uint32_t user; /* a position in the cell's users */
    uint32_t channel, level;
};

typedef CW_LIST(struct cw_link) cw_links;

/* All zeros is an empty one. */
struct cw_cell {
    uint64_t key; /* of the station's id */
    struct cw_point at;
    CW_LIST(struct cw_cell_user) users; /* in ascending order of key */
    uint32_t *ceilings;                 /* by channel: the top level that harms no primary user */
    uint8_t *jammed; /* a bit for each user and channel: a primary station is too loud there */
    cw_links links;  /* on air, in ascending order of channel */

    /* Only if the station measures: its gains to the users that it could serve or harm, in
     * ascending order of key. If there were too many, `unlisted_gain` bounds the rest. */
    cw_listed_gains measured;
    double unlisted_gain;
};

/* Whether cells go by the gains that they measure, in place of any model. */
static inline bool cw_cells_measure(const struct cw_spectrum *spectrum)
{
    return spectrum->propagation == &cw_measured_propagation;
}

/* What radio/ needs to give a gain. Nothing in solvers/cells reads a position itself. */
static inline struct cw_terminal cw_cell_terminal(const struct cw_cell *cell)
{
    return (struct cw_terminal){cell->key, cell->at};
}

static inline struct cw_terminal cw_user_terminal(const struct cw_cell_user *user)
{
    return (struct cw_terminal){user->key, user->at};
}

/* The gain from a cell's station to any user. */
double cw_cell_gain(const struct cw_spectrum *spectrum, const struct cw_cell *cell,
                    struct cw_terminal user);

/* Makes a cell with no links. `origins`, if given, gets each user's position in `sensed`. */
void cw_cell_init(struct cw_cell *cell, const struct cw_spectrum *spectrum,
                  struct cw_terminal station, const struct cw_surroundings *sensed,
                  cw_positions *origins);
void cw_cell_free(struct cw_cell *cell);

uint32_t cw_cell_find_user(const struct cw_cell *cell, uint64_t key); /* or CW_NONE */

static inline size_t cw_cell_jammed_bytes(const struct cw_spectrum *spectrum, size_t users)
{
    return (users * spectrum->channels + 7) / 8;
}

/* The top level at which primaries allow a link; 0 if they allow none. */
static inline uint32_t cw_cell_ceiling(const struct cw_cell *cell,
                                       const struct cw_spectrum *spectrum, uint32_t user,
                                       uint32_t channel)
{
    size_t bit = (size_t)user * spectrum->channels + channel;
    return cell->jammed[bit / 8] >> bit % 8 & 1 ? 0 : cell->ceilings[channel];
}

double cw_cell_throughput_bps(const struct cw_cell *cell, const struct cw_spectrum *spectrum,
                              const cw_links *links);

void cw_links_copy(cw_links *to, const cw_links *from);

/* Another cell as seen from an own one. It lasts while neither's users change. */
struct cw_rival {
    const struct cw_cell *cell;
    uint32_t *own_quiet; /* by its user: the top own level that does that user no harm */
    uint32_t *its_quiet; /* by own user: its top level that does that user no harm */
    uint32_t *same_user; /* by its user: the position among own users, or CW_NONE */
};

/* False if the two are no rivals, which both would agree on. It is to be freed either way. */
bool cw_rival_init(struct cw_rival *rival, const struct cw_spectrum *spectrum,
                   const struct cw_cell *own, const struct cw_cell *other);
void cw_rival_free(struct cw_rival *rival);

/* The top level at which an own link can stand beside one of the rival's; 0 if at none. */
static inline uint32_t cw_rival_room(const struct cw_rival *rival, struct cw_link own,
                                     struct cw_link its)
{
    if (rival->same_user[its.user] == own.user)
        return 0;
    if (own.channel != its.channel)
        return own.level;
    return its.level > rival->its_quiet[own.user] ? 0
                                                  : CW_MIN(own.level, rival->own_quiet[its.user]);
}

bool cw_rival_clashes(const struct cw_rival *rival, const cw_links *own, const cw_links *its);

/* Turns down or drops the cell's links until they fit beside `its`. True if any changed. */
bool cw_cell_make_way(struct cw_cell *cell, const struct cw_spectrum *spectrum,
                      const struct cw_rival *rival, const cw_links *its);

#endif
