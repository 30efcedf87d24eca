/* A few real agents on a bench, in virtual time, with their insides open to view.
 *
 * Nodes are named by letters and stand 100 m apart in a row, each with one user 20 m away, so all
 * are rivals for the two channels. After every step the fixture checks that no two share a channel,
 * unless a test has allowed it. */
#ifndef CW_TESTS_NODE_FIXTURE_H
#define CW_TESTS_NODE_FIXTURE_H

#include "common/heap.h"
#include "node/core/agent.h"
#include "protocol/mesh.h"
#include "tests/node/links.h"

enum {
    BENCH_NODES = 20
};

struct bench_node {
    struct cw_agent_options options;
    struct cw_agent *agent; /* NULL while it is stopped */
    CW_LIST(uint32_t) peers;
    bool is_deaf_to[BENCH_NODES];
    size_t largest_heard; /* larger messages do not reach it; 0 for no limit */
    cw_time deadline;
    CW_LIST(struct cw_job *) jobs; /* that it waits for */
    bool is_settled;
    uint32_t channels; /* a bit for each that it has on air */
    size_t messages, largest_message;
};

struct bench {
    struct bench_node nodes[BENCH_NODES];
    size_t count;
    struct cw_surroundings surroundings;
    cw_time now;
    bool may_clash;
    bool logs_links;
    bool holds_jobs; /* until bench_finish_job */
    struct cw_heap flying;
    struct cw_update update;
    cw_transmissions air; /* of the latest `transmit` of any node */
    struct cw_random random;
    CW_LIST(char) timeline;
};

/* `links` is like "ab bc". No agent is started yet, so that a test can change their options. */
struct bench *bench_new(const char *links);
void bench_free(struct bench *bench);

/* A new bench on which the nodes in `names` have run for 10 s. */
struct bench *bench_started(const char *links, const char *names, uint32_t scope_hops);

struct bench_node *bench_node(struct bench *bench, char name);
struct cw_mesh *bench_mesh(struct bench *bench, char name);

/* What one node holds about another; NULL if it has no entry. */
struct cw_entry *bench_entry(struct bench *bench, char name, const char *id);

/* Each takes a string of names. Starting a running node restarts it. */
void bench_start(struct bench *bench, const char *names);
void bench_kill(struct bench *bench, const char *names);
void bench_sense(struct bench *bench, const char *names);

void bench_step(struct bench *bench, char name, struct cw_input input);
void bench_finish_job(struct bench *bench, char name);
void bench_feed(struct bench *bench, char name, uint32_t role, const ProtobufCMessage *reading);

/* Has a node reload, with these ids for its peers. The nodes behind them stay the same. */
void bench_list_peers(struct bench *bench, char name, const char *const *ids);

/* Makes each of `listeners` deaf, or not, to each of `speakers`; and then the reverse too. */
void bench_deafen(struct bench *bench, const char *listeners, const char *speakers, bool is_deaf);
void bench_part(struct bench *bench, const char *some, const char *others, bool is_parted);

/* Lets time pass, and returns what happened as lines of "time node what". It lasts until the next
 * call. Messages take 5 ms. */
const char *bench_run(struct bench *bench, double seconds);

/* Fails unless all running nodes have settled, and hold each other's latest records. */
void bench_require_agreement(struct bench *bench);

#endif
