/* The agent core: a step function. An event goes in; messages, radio settings and the next deadline
 * come out. It has no sockets, clocks or files, so the daemon and the simulator run the same code.
 *
 * After each step the caller must, in this order: carry out the actions, send the messages,
 * and arrange for a CW_INPUT_TIMER at the deadline, in place of any earlier one. */
#ifndef CW_NODE_CORE_AGENT_H
#define CW_NODE_CORE_AGENT_H

#include "common/time.h"
#include "node/core/action.h"
#include "node/core/facts.h"
#include "node/core/job.h"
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
    bool confirms_settings; /* the caller applies them later, and then gives CW_RADIO_APPLIED */
    enum cw_deferral deferral;
};

enum cw_input_kind {
    CW_INPUT_TIMER,
    CW_INPUT_MESSAGE,
    CW_INPUT_FACTS,   /* nothing but `facts`; the first input is one, with the surroundings */
    CW_INPUT_READING, /* from one role's own sensors: `message` is that role's Reading */
    CW_INPUT_JOB,     /* it has been run */
    CW_INPUT_PEERS,   /* a new list, in place of the old */
    CW_INPUT_LEAVE,   /* with `confirms_settings`, only once the radio is lost and off air */
    CW_INPUT_RADIO,   /* only with `confirms_settings` */
    CW_INPUT_HEARD,   /* a sign of life from `peer` that is no message, such as a handshake */
};

/* Until the radio has followed a turn-down, the node's record and grants say nothing of it. */
enum cw_radio_news {
    CW_RADIO_APPLIED, /* the latest setting of `role` is in force; with CW_NONE, the radio is off
                         air */
    CW_RADIO_LOST,    /* roles must give up what they have on air, and claim nothing */
    CW_RADIO_BACK,
};

struct cw_input {
    enum cw_input_kind kind;
    cw_time now; /* never earlier than before */
    uint32_t peer;
    struct cw_bytes message; /* may be lost, doubled, late, out of order or malformed */
    const char *const *peers;
    size_t peer_count;
    uint32_t role;
    struct cw_job *job;
    enum cw_radio_news radio;

    struct cw_fact_news
        facts; /* may also come with a reading, whose own role does not notice them */
};

/* The caller owns it, and may use one for any number of agents. All zeros is a new one. */
struct cw_update {
    struct cw_actions actions;
    struct cw_bytes
        memory; /* if not empty, worth keeping for the next life; lasts until the next step */
    struct cw_job *job; /* the first of those to be run, or NULL */
    size_t withheld;    /* messages that were taken out of the outbox, since the radio is behind */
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

/* Whether some setting has yet to be confirmed. */
bool cw_agent_awaits_radio(const struct cw_agent *agent);

/* The state that the role's methods take; NULL if the node does not play it. */
const void *cw_agent_role(const struct cw_agent *agent, uint32_t role);

const struct cw_facts *cw_agent_facts(const struct cw_agent *agent);

/* For looking at its tables. */
const struct cw_mesh *cw_agent_mesh(const struct cw_agent *agent);

#endif
