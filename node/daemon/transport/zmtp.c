#include "node/daemon/transport/zmtp.h"

#include <string.h>

enum {
    GREETING_BYTES = 64,
    LONG_FLAG = 2,
    SHORT_HEADER_BYTES = 2,
    LONG_HEADER_BYTES = 9,
    CURVE_BYTES = 33, /* that it adds to a frame */
};

bool cw_zmtp_is_full(const struct cw_zmtp *stream, struct cw_zmtp_load window)
{
    return stream->held.bytes + stream->body_bytes >= window.bytes ||
           stream->held.frames >= window.frames || stream->held.batches >= window.batches;
}

static bool is_in_body(const struct cw_zmtp *stream)
{
    return stream->header_bytes ==
           (stream->has_long_header ? LONG_HEADER_BYTES : SHORT_HEADER_BYTES);
}

static void pass_header(struct cw_zmtp *stream, uint8_t byte)
{
    if (stream->header_bytes++ == 0)
        stream->has_long_header = byte & LONG_FLAG;
    else
        stream->body_size = stream->body_size << 8 | byte;
}

static size_t pass_body(struct cw_zmtp *stream, const uint8_t *data, size_t size)
{
    size = (size_t)CW_MIN(size, stream->body_size - stream->body_bytes);
    if (stream->body_bytes < sizeof stream->command)
        memcpy(stream->command + stream->body_bytes, data,
               CW_MIN(size, sizeof stream->command - stream->body_bytes));
    stream->body_bytes += size;
    return size;
}

static void end_frame(struct cw_zmtp *stream)
{
    if (stream->handshake_frames < CW_ZMTP_HANDSHAKE_FRAMES) {
        stream->handshake_frames++;
        stream->is_refusal |= stream->body_bytes >= sizeof stream->command &&
                              memcmp(stream->command, "\5ERROR", sizeof stream->command) == 0;
    } else {
        stream->held.frames++;
        stream->held.bytes += stream->body_bytes;
    }
    stream->header_bytes = 0;
    stream->body_size = stream->body_bytes = 0;
}

size_t cw_zmtp_pass(struct cw_zmtp *stream, struct cw_bytes bytes, struct cw_zmtp_load window)
{
    size_t frames = stream->held.frames;
    size_t passed = CW_MIN(bytes.size, (size_t)(GREETING_BYTES - stream->greeting_bytes));
    stream->greeting_bytes = (uint8_t)(stream->greeting_bytes + passed);
    while (passed < bytes.size && !cw_zmtp_is_full(stream, window)) {
        size_t room = window.bytes - stream->held.bytes - stream->body_bytes;
        if (is_in_body(stream))
            passed += pass_body(stream, bytes.data + passed, CW_MIN(bytes.size - passed, room));
        else
            pass_header(stream, bytes.data[passed++]);
        if (is_in_body(stream) && stream->body_bytes == stream->body_size)
            end_frame(stream);
    }
    stream->held.batches += stream->held.frames > frames;
    return passed;
}

void cw_zmtp_release(struct cw_zmtp *stream, size_t size)
{
    struct cw_zmtp_load *held = &stream->held;
    held->frames -= held->frames > 0;
    held->bytes -= CW_MIN(held->bytes, size + CURVE_BYTES);
    held->batches = CW_MIN(held->batches, held->frames);
}
