/* The agent core: a step function. An event goes in; messages, radio settings and the next deadline
 * come out. It has no sockets, clocks or files, so the daemon and the simulator run the same code.
 *
 * After each step the caller must, in this order: apply `air` and the actions, send the messages,
 * and arrange for a CW_INPUT_TIMER at the deadline, in place of any earlier one. */
#ifndef CW_NODE_CORE_AGENT_H
#define CW_NODE_CORE_AGENT_H

#include "common/time.h"
#include "node/core/action.h"
#include "protocol/outbox.h"
#include "radio/backhaul.h"
#include "radio/spectrum.h"

struct cw_agent_options {
    struct cw_node node;
    struct cw_settings settings;
    struct cw_spectrum spectrum;
    struct cw_backhaul backhaul;
    const char *const *peers; /* ids; messages name a peer by its position here */
    size_t peer_count;
    uint64_t seed;          /* different at every start */
    uint32_t lives;         /* above that of any earlier incarnation, if it is remembered; else 0 */
    struct cw_bytes memory; /* the last that an earlier life gave, if any */
    bool confirms_air;      /* the caller applies `air` later, and then gives CW_RADIO_APPLIED */
};

/* Work that may take too long for a step. It shares nothing with the agent, so that the caller can
 * run it on another thread. The caller then hands it back, or releases it if the agent is gone. */
struct cw_job {
    enum cw_role_id role;
    void (*run)(struct cw_job *job);
    void (*release)(struct cw_job *job);
};

enum cw_input_kind {
    CW_INPUT_TIMER,
    CW_INPUT_MESSAGE,
    CW_INPUT_SENSE,   /* all that the node senses now; this is also the first input */
    CW_INPUT_READING, /* from one role's own sensors: `message` is that role's Reading */
    CW_INPUT_JOB,     /* it has been run */
    CW_INPUT_PEERS,   /* a new list, in place of the old */
    CW_INPUT_LEAVE,   /* with `confirms_air`, only once the radio is lost and off air */
    CW_INPUT_RADIO,   /* only with `confirms_air` */
    CW_INPUT_MOVE,    /* the node is now `at`, and senses `sensed` there */
    CW_INPUT_DEMAND,  /* what each of its users sends is now `user_bps` */
    CW_INPUT_HEARD,   /* a sign of life from `peer` that is no message, such as a handshake */
};

/* Until the radio has followed a turn-down, the node's record and grants say nothing of it. */
enum cw_radio_news {
    CW_RADIO_APPLIED, /* the latest `air` is in force */
    CW_RADIO_LOST,    /* it must give up its links, and claim none */
    CW_RADIO_BACK,
};

struct cw_input {
    enum cw_input_kind kind;
    cw_time now; /* never earlier than before */
    uint32_t peer;
    struct cw_bytes message; /* may be lost, doubled, late, out of order or malformed */
    const struct cw_surroundings *sensed;
    const char *const *peers;
    size_t peer_count;
    enum cw_role_id role;
    struct cw_job *job;
    enum cw_radio_news radio;
    struct cw_point at;
    double user_bps;
};

struct cw_transmission {
    char user[CW_ID_SIZE];
    uint32_t channel, level;
};

typedef CW_LIST(struct cw_transmission) cw_transmissions;

/* The caller owns it, and may use one for any number of agents. All zeros is a new one. */
struct cw_update {
    bool has_air; /* the node's links have changed, and `air` is all of them */
    cw_transmissions air;
    struct cw_actions actions;
    struct cw_bytes
        memory; /* if not empty, worth keeping for the next life; lasts until the next step */
    struct cw_job *job; /* to be run, if not NULL; at most one is out at a time */
    struct cw_outbox outbox;
    cw_time deadline;
    bool is_settled;  /* nothing will change unless something happens to it */
    bool is_at_rest;  /* the same, except that it may yet reclaim from a silent node */
    bool is_finished; /* it has left, and needs no more steps */
};

void cw_update_free(struct cw_update *update);

struct cw_agent;

/* A new agent is off air. */
struct cw_agent *cw_agent_new(const struct cw_agent_options *options, cw_time now);
void cw_agent_free(struct cw_agent *agent);

void cw_agent_step(struct cw_agent *agent, const struct cw_input *input, struct cw_update *update);

/* For looking at its tables. */
const struct cw_mesh *cw_agent_mesh(const struct cw_agent *agent);

#endif
