/* Follows one direction of a ZeroMQ connection (ZMTP 3, RFC 23) from outside: where its frames end,
 * and how many of them ZeroMQ has not yet handed over.
 *
 * ZeroMQ keeps all the frames of a message until the last one comes, however many they are, and
 * CURVE hides which is the last. So the only bound is a window on what it has been given. */
#ifndef CW_NODE_DAEMON_TRANSPORT_ZMTP_H
#define CW_NODE_DAEMON_TRANSPORT_ZMTP_H

#include <stdbool.h>

#include "common/memory.h"

enum {
    CW_ZMTP_HANDSHAKE_FRAMES = 2 /* each way, with PLAIN as with CURVE */
};

struct cw_zmtp_load {
    size_t bytes, frames;
    size_t batches; /* writes that ended a frame, each of which may keep a buffer of 18 kB in use */
};

/* All zeros is the start of a connection. */
struct cw_zmtp {
    uint8_t greeting_bytes, header_bytes; /* that have passed */
    uint8_t handshake_frames;             /* likewise */
    bool has_long_header;
    bool is_refusal; /* the handshake ended in ERROR */
    char command[6]; /* how the present frame begins */
    uint64_t body_size;
    size_t body_bytes;        /* of the present frame, that have passed */
    struct cw_zmtp_load held; /* whole frames after the handshake */
};

/* Passes over as many bytes as the window has room for, and returns that number. */
size_t cw_zmtp_pass(struct cw_zmtp *stream, struct cw_bytes bytes, struct cw_zmtp_load window);
bool cw_zmtp_is_full(const struct cw_zmtp *stream, struct cw_zmtp_load window);

/* ZeroMQ has handed over a frame, of this size once decrypted. */
void cw_zmtp_release(struct cw_zmtp *stream, size_t size);

#endif
