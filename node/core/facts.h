/* What a node knows, apart from any one role. Drivers and roles write facts and roles read them, so
 * that none of them need know another. A new fact is one more row. */
#ifndef CW_NODE_CORE_FACTS_H
#define CW_NODE_CORE_FACTS_H

#include "radio/spectrum.h"

/* Its constant, its member, its type, and whether it is only lent: what such a value points to is
 * the writer's, so it lasts until the roles have noticed it, and is then empty. */
#define CW_FACT_ROWS(ROW)                                                                          \
    ROW(POSITION, position, struct cw_point, false)                                                \
    ROW(SURROUNDINGS, surroundings, struct cw_surroundings, true)                                  \
    ROW(DEMAND, user_bps, double, false)

#define CW_FACT_CONSTANT(constant, name, type, is_lent) CW_FACT_##constant,
#define CW_FACT_POINTER(constant, name, type, is_lent) const type *name;
#define CW_FACT_MEMBER(constant, name, type, is_lent)                                              \
    struct {                                                                                       \
        type value;                                                                                \
        uint32_t version;                                                                          \
        bool is_new;                                                                               \
    } name; /* NOLINT(bugprone-macro-parentheses): it declares a member */

enum cw_fact {
    CW_FACT_ROWS(CW_FACT_CONSTANT) CW_FACTS
};

/* New values; NULL leaves a fact as it is. Whoever writes the position also writes the
 * surroundings: all the users and primaries that the node senses there. */
struct cw_fact_news {
    CW_FACT_ROWS(CW_FACT_POINTER)
};

/* A version counts the writes. A fact is new until the roles have noticed it. */
struct cw_facts {
    CW_FACT_ROWS(CW_FACT_MEMBER)
    bool has_news;
};

void cw_facts_write(struct cw_facts *facts, struct cw_fact_news news);
void cw_facts_mark_noticed(struct cw_facts *facts);

#endif
