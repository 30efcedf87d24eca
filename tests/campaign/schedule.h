/* Random networks and faults, as scenario files. */
#ifndef CW_TESTS_CAMPAIGN_SCHEDULE_H
#define CW_TESTS_CAMPAIGN_SCHEDULE_H

#include "emulator/run/run.h"

enum {
    MOST_NODES = 12
};

struct draft {
    const struct cast *cast;
    struct cw_random random;
    FILE *stream;
    uint32_t nodes, channels;
    double side_m;
    uint32_t links[MOST_NODES * MOST_NODES][2], link_count;
    uint32_t victim;
    uint32_t stopped, paused;             /* sets of nodes, as bits */
    bool mends_links, mends_nodes;        /* write_map may ask that the last events do so */
    bool varies_sites;                    /* some nodes have a power, and some users a demand */
    uint32_t first_site[3], next_site[3]; /* the numbers of the sites that exist, by kind */
};

/* The schedules of one role. */
struct cast {
    const char *name;
    uint64_t quick_seeds;
    double aftermath_s; /* how long a run goes on after its events; 0 for until it converges */

    /* Sets `side_m`, and writes the agent's keys and `nodes`, named b0, b1 and so on. */
    void (*write_map)(struct draft *draft);

    /* Writes an event of the role's own. May be NULL. */
    void (*write_event)(struct draft *draft);

    /* Beyond clashes and a run that does not converge. NULL if there is none. */
    const char *(*find_fault)(const struct cw_run *run);
};

extern const struct cast cast_cell;
extern const struct cast cast_scheduled;
extern const struct cast cast_wifi;
extern const struct cast cast_relay;
extern const struct cast cast_cover;
extern const struct cast cast_cluster;

static inline uint32_t below(struct draft *draft, uint32_t bound)
{
    return cw_random_below(&draft->random, bound);
}

#define PICK(draft, ...)                                                                           \
    ((const double[]){__VA_ARGS__})[below(draft, CW_COUNT(((double[]){__VA_ARGS__})))]

void draft_place(struct draft *draft);

/* A figure of the `safety` in a role's section; 0 if there is none. */
double safety_figure(const struct cw_run *run, const char *role, const char *key);

/* Whether every node runs and every link works. */
bool world_is_whole(const struct cw_world *world);

/* 2 to 12 nodes on any shape of links with up to 50% loss, and up to 12 events of every kind, some
 * within milliseconds of the start or of each other. */
void schedule_write(const struct cast *cast, uint64_t seed, FILE *stream);

#endif
