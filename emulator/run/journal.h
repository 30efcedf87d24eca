/* All that happened in a run, as seen from outside. Results and the audit are read off it. */
#ifndef CW_EMULATOR_RUN_JOURNAL_H
#define CW_EMULATOR_RUN_JOURNAL_H

#include "common/index.h"
#include "emulator/scenario/scenario.h"
#include "node/agent.h"

enum cw_happening_kind {
    CW_HAPPENING_INCIDENT,
    CW_HAPPENING_AIR,    /* all of a node's links */
    CW_HAPPENING_SENSED, /* a node has acted on the latest change in its surroundings */
    CW_HAPPENING_NOTICE,
    CW_HAPPENING_ACTION,
    CW_HAPPENING_CALM, /* the whole network has settled */
};

struct cw_happening {
    cw_time time;
    uint32_t arrival;
    enum cw_happening_kind kind;
    uint32_t node;
    union {
        uint32_t incident; /* a position in the scenario */
        uint32_t action;   /* a position in the journal's actions */
        struct {
            uint32_t first, count; /* in the journal's links */
        } air;
        struct {
            enum cw_notice_kind kind;
            uint32_t subject; /* a node */
        } notice;
    };
};

struct cw_journal_user {
    char id[CW_ID_SIZE];
    uint64_t key;
};

struct cw_journal_link {
    uint32_t user; /* a position in the journal's users */
    uint16_t channel, level;
};

/* All zeros is an empty one. */
struct cw_journal {
    CW_LIST(struct cw_happening) happenings;
    CW_LIST(struct cw_journal_link) links;
    CW_LIST(struct cw_journal_user) users;
    struct cw_index user_of_key;
    struct cw_actions actions;
};

void cw_journal_free(struct cw_journal *journal);
void cw_journal_add(struct cw_journal *journal, struct cw_happening happening);
void cw_journal_add_air(struct cw_journal *journal, uint32_t node, cw_time time,
                        const cw_transmissions *air);

/* Puts it in time order, keeping the order of arrival among equals. */
void cw_journal_sort(struct cw_journal *journal);

/* Writes events.jsonl. */
void cw_journal_write(const struct cw_journal *journal, const struct cw_scenario *scenario,
                      FILE *stream);

/* The id of the node or site that an incident is about, or NULL. */
const char *cw_incident_subject(const struct cw_scenario *scenario,
                                const struct cw_incident *incident);

#endif
