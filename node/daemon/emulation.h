/* The channel between the emulator and one daemon: the messages of emulation.proto, each after its
 * length, and their translation to and from the agent's terms. */
#ifndef CW_NODE_DAEMON_EMULATION_H
#define CW_NODE_DAEMON_EMULATION_H

#include "node/core/agent.h"
#include "node/daemon/emulation.pb-c.h"
#include "protocol/wire.h"

/* All zeros but `fd` is a new one. */
struct cw_emulation_channel {
    int fd;
    CW_LIST(uint8_t) input, output;
    size_t consumed; /* of the input */
};

/* Closes the socket too. */
void cw_emulation_close(struct cw_emulation_channel *channel);

/* Writes as much as the socket takes, which is all if it blocks, and keeps the rest. */
void cw_emulation_send(struct cw_emulation_channel *channel, const ProtobufCMessage *message);
void cw_emulation_flush(struct cw_emulation_channel *channel);

enum cw_emulation_read {
    CW_EMULATION_READ,
    CW_EMULATION_EMPTY,
    CW_EMULATION_CLOSED,
};

/* Takes in some of what has arrived, without waiting. */
enum cw_emulation_read cw_emulation_read(struct cw_emulation_channel *channel);

/* The next whole message, or NULL. Release it with protobuf_c_message_free_unpacked. */
void *cw_emulation_next(struct cw_emulation_channel *channel,
                        const ProtobufCMessageDescriptor *type);

/* The messages borrow from their arguments. The reverse replaces the contents of its target. */
void cw_order_put_sensed(Cw__Emulation__Order *order, const struct cw_surroundings *sensed,
                         struct cw_arena *arena);
void cw_order_get_sensed(const Cw__Emulation__Order *order, struct cw_surroundings *sensed);
void cw_report_put_update(Cw__Emulation__Report *report, const struct cw_update *update,
                          struct cw_arena *arena);
void cw_report_get_update(const Cw__Emulation__Report *report, struct cw_update *update);

#endif
