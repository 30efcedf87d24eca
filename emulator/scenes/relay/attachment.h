/* Which relay serves each user, moving or fixed, the fixes that this gives the relays, and how well
 * they foresaw the handovers. A user attaches to the loudest relay that is up and hears it. */
#ifndef CW_EMULATOR_SCENES_RELAY_ATTACHMENT_H
#define CW_EMULATOR_SCENES_RELAY_ATTACHMENT_H

#include "emulator/run/run.h"
#include "emulator/scenes/relay/packets/packets.h"
#include "emulator/world/mobility/movers.h"
#include "node/roles/relay/users.h"

struct cw_attached {
    const char *id;
    uint32_t relay;    /* or CW_NONE */
    uint32_t previous; /* until the present relay has been told; or CW_NONE */
    struct cw_point at;
    cw_time fixed_at; /* CW_NEVER before the first fix */
    uint32_t forecast;
    cw_positions prepared; /* relays that have had its model from the present one */
};

struct cw_attachment {
    struct cw_run *run;
    struct cw_movers *movers;
    CW_LIST(struct cw_attached) users; /* the movers, and then all that are ever among `users` */
    struct cw_index user_of_key;
    struct cw_hearing *hearing;      /* of the nodes */
    cw_positions *served, *departed; /* by node, while readings are put together */
    cw_heard_list near;
    uint64_t handovers, hits, models_ahead;
};

void cw_attachment_init(struct cw_attachment *attachment, struct cw_run *run);
void cw_attachment_free(struct cw_attachment *attachment);

/* Moves the users, and gives each relay their fixes. */
void cw_attachment_update(struct cw_attachment *attachment, struct cw_packets *packets,
                          cw_time now);

/* Takes note of a forecast, or of a model that has gone ahead. */
void cw_attachment_see(struct cw_attachment *attachment, uint32_t node,
                       const Cw__Relay__Action *action);

#endif
