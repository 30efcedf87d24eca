#include "node/core/facts.h"

#define WRITE(constant, name, type, is_lent)                                                       \
    if (news.name) {                                                                               \
        facts->name.value = *news.name;                                                            \
        facts->name.version++;                                                                     \
        facts->name.is_new = facts->has_news = true;                                               \
    }

void cw_facts_write(struct cw_facts *facts, struct cw_fact_news news)
{
    CW_FACT_ROWS(WRITE)
}

#define MARK(constant, name, type, is_lent)                                                        \
    facts->name.is_new = false;                                                                    \
    if (is_lent)                                                                                   \
        facts->name.value = (type){0};

void cw_facts_mark_noticed(struct cw_facts *facts)
{
    CW_FACT_ROWS(MARK)
    facts->has_news = false;
}
