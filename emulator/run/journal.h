/* All that happened in a run, as seen from outside. Results and the audit are read off it. It
 * lies in a spool, so a long run needs no more memory than a short one. */
#ifndef CW_EMULATOR_RUN_JOURNAL_H
#define CW_EMULATOR_RUN_JOURNAL_H

#include "emulator/run/spool.h"
#include "emulator/scenario/scenario.h"
#include "node/core/agent.h"

enum cw_journal_kind {
    CW_JOURNAL_INCIDENT,
    CW_JOURNAL_SENSED, /* a node has acted on the latest change in its surroundings */
    CW_JOURNAL_NOTICE,
    CW_JOURNAL_ACTION,
    CW_JOURNAL_CALM, /* the whole network has settled */
};

/* What it points to is borrowed. */
struct cw_journal_entry {
    cw_time time;
    enum cw_journal_kind kind;
    uint32_t node;
    union {
        uint32_t incident; /* a position in the scenario */
        struct {
            uint32_t role;
            struct cw_bytes bytes;
            bool changes_air; /* see `off_action` in scene.h */
        } action;
        struct {
            enum cw_notice_kind kind;
            uint32_t subject; /* a node */
        } notice;
    };
};

struct cw_journal {
    struct cw_spool *entries;
    struct cw_error *failure; /* of that spool, and of any that is made from it */
    size_t action_count;
};

void cw_journal_init(struct cw_journal *journal);
void cw_journal_free(struct cw_journal *journal);
void cw_journal_add(struct cw_journal *journal, struct cw_journal_entry entry);

/* False if something has been lost. Ask after reading it too. */
bool cw_journal_check(const struct cw_journal *journal, struct cw_error *error);

/* Shows every entry in time order, and those of one time in the order of their adding. */
void cw_journal_replay(const struct cw_journal *journal,
                       void (*see)(void *context, const struct cw_journal_entry *entry),
                       void *context);

/* The role's Action, or NULL if the entry is none of that role. */
const void *cw_journal_decode(const struct cw_journal_entry *entry, uint32_t role,
                              struct cw_arena *arena);

/* Writes events.jsonl. */
void cw_journal_write(const struct cw_journal *journal, const struct cw_scenario *scenario,
                      FILE *stream);

/* The id of the node or site that an incident is about, or NULL. */
const char *cw_incident_subject(const struct cw_scenario *scenario,
                                const struct cw_incident *incident);

#endif
