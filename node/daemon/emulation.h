/* The channel between the emulator and one daemon: the messages of harness.proto, each after its
 * length, and their translation to and from the agent's terms. */
#ifndef CW_NODE_DAEMON_EMULATION_H
#define CW_NODE_DAEMON_EMULATION_H

#include "node/core/agent.h"
#include "node/daemon/emulation.pb-c.h"
#include "protocol/wire.h"

/* All zeros but `fd` is a new one. */
struct cw_harness {
    int fd;
    CW_LIST(uint8_t) input, output;
    size_t consumed; /* of the input */
};

/* Closes the socket too. */
void cw_harness_close(struct cw_harness *harness);

/* Writes as much as the socket takes, which is all if it blocks, and keeps the rest. */
void cw_harness_send(struct cw_harness *harness, const ProtobufCMessage *message);
void cw_harness_flush(struct cw_harness *harness);

enum cw_harness_read {
    CW_HARNESS_READ,
    CW_HARNESS_EMPTY,
    CW_HARNESS_CLOSED,
};

/* Takes in some of what has arrived, without waiting. */
enum cw_harness_read cw_harness_read(struct cw_harness *harness);

/* The next whole message, or NULL. Release it with protobuf_c_message_free_unpacked. */
void *cw_harness_next(struct cw_harness *harness, const ProtobufCMessageDescriptor *type);

/* The messages borrow from their arguments. The reverse replaces the contents of its target. */
void cw_order_put_sensed(Cw__Harness__Order *order, const struct cw_surroundings *sensed,
                         struct cw_arena *arena);
void cw_order_get_sensed(const Cw__Harness__Order *order, struct cw_surroundings *sensed);
void cw_report_put_update(Cw__Harness__Report *report, const struct cw_update *update,
                          struct cw_arena *arena);
void cw_report_get_update(const Cw__Harness__Report *report, struct cw_update *update);

#endif
