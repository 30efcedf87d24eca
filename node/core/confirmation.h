/* Which roles' settings the radio has yet to follow. While it is behind with a promise, the node
 * must tell others nothing new: they would act on what is not yet true. */
#ifndef CW_NODE_CORE_CONFIRMATION_H
#define CW_NODE_CORE_CONFIRMATION_H

#include "node/core/agent.h"

/* All zeros is a working radio that has been given nothing. */
struct cw_confirmation {
    bool is_lost, is_off; /* between the two, what it has on air is unknown */
    uint32_t given, lasting, promised, unconfirmed; /* a bit for each role's latest setting */
};

void cw_confirmation_hear(struct cw_confirmation *radio, enum cw_radio_news news, uint32_t role);

/* A bit for each role whose setting may not be in force. */
uint32_t cw_confirmation_doubts(const struct cw_confirmation *radio);

/* Notes a step's settings, and takes out of its outbox what must be withheld. That counts as lost,
 * and the protocol sends it again. */
void cw_confirmation_vet(struct cw_confirmation *radio, struct cw_update *update);

#endif
