/* Three real agents within range of each other, in virtual time, with their packets in the caller's
 * hands. After every step of an agent it checks what invariants.h lists. */
#ifndef CW_TESTS_FUZZ_NETWORK_H
#define CW_TESTS_FUZZ_NETWORK_H

#include "node/core/agent.h"
#include "tests/fuzz/tamper.h"
#include "tests/node/links.h"

enum {
    FUZZ_NODES = 3,
    FUZZ_NAMES = 4, /* the last is a peer that never starts */
    FUZZ_HISTORY = 256,
};

struct fuzz_node {
    struct cw_agent *agent; /* NULL while it is dead */
    uint32_t peers[FUZZ_NAMES], peer_count;
    uint32_t lives; /* what its state file would hold */
    cw_time deadline;
    cw_transmissions air;
    bool is_settled, is_leaving;
    uint32_t hasty_timers; /* in a row, with nothing else in between */
};

struct fuzz_packet {
    uint32_t from, to;
    cw_time due;
    fuzz_buffer bytes;
};

struct fuzz_network {
    struct cw_settings settings;
    struct cw_spectrum spectrum;
    struct cw_surroundings world; /* which every node senses at once */
    bool is_chain;                /* the first and last nodes are not peers */
    struct fuzz_node nodes[FUZZ_NODES];
    cw_time now;
    uint32_t starts, steps;
    struct cw_update update;
    bool has_new_links; /* in that update */

    CW_LIST(struct fuzz_packet) flying;
    struct fuzz_packet history[FUZZ_HISTORY]; /* a ring of the last ones sent */
    size_t sent;
    uint32_t cuts; /* bit (from * FUZZ_NODES + to): that way carries nothing */

    /* The next few packets that carry records or notes are edited as they leave. */
    struct fuzz_edit lie;
    uint32_t lies_left;

    bool has_lied, has_other_peers; /* what the guarantees do not cover */
};

extern const struct cw_node fuzz_stations[FUZZ_NAMES];

/* The two bytes choose the settings. The network must not move afterwards. */
void fuzz_network_init(struct fuzz_network *network, uint8_t algorithm, uint8_t variant);
void fuzz_network_free(struct fuzz_network *network);

/* Starts a node with its usual peers, in place of any that is running. */
void fuzz_network_start(struct fuzz_network *network, uint32_t position, bool has_state_file);
void fuzz_network_kill(struct fuzz_network *network, uint32_t position);
void fuzz_network_leave(struct fuzz_network *network, uint32_t node);

/* `names` has a bit for each peer, which are listed from `first` round. */
void fuzz_network_set_peers(struct fuzz_network *network, uint32_t node, uint32_t names,
                            uint32_t first);
uint32_t fuzz_network_usual_peers(const struct fuzz_network *network, uint32_t node);

/* Puts the site of that kind and number at `at`, or removes it for NULL, and tells every node. */
void fuzz_network_place(struct fuzz_network *network, enum cw_site_kind kind, uint32_t number,
                        const struct cw_point *at, uint32_t channel);

void fuzz_network_deliver(struct fuzz_network *network, const struct fuzz_packet *packet);

/* Takes a packet out of the air. The caller frees its bytes. */
struct fuzz_packet fuzz_network_catch(struct fuzz_network *network, size_t position);

/* Runs the next delivery or timer. If none is due by `limit`, moves the clock there instead. */
bool fuzz_network_advance(struct fuzz_network *network, cw_time limit);

#endif
