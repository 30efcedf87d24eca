/* What comes out of the protocol: encoded messages for neighbours, and notices for people. */
#ifndef CW_PROTOCOL_OUTBOX_H
#define CW_PROTOCOL_OUTBOX_H

#include "common/id.h"
#include "common/memory.h"

/* For counting traffic. A packet that carries several things counts as the first of them. */
enum cw_message_type {
    CW_MESSAGE_RECORD,
    CW_MESSAGE_SUMMARY,
    CW_MESSAGE_BALLOT,
    CW_MESSAGE_NOTE,
    CW_MESSAGE_PROBE,
    CW_MESSAGE_HEARTBEAT,
    CW_MESSAGE_ACK,
    CW_MESSAGE_TYPES,
};

extern const char *const cw_message_type_names[CW_MESSAGE_TYPES];

struct cw_message {
    uint32_t peer; /* a position in the list of peers */
    enum cw_message_type type;
    size_t offset, size; /* in the outbox's bytes */
};

enum cw_notice_kind {
    CW_NOTICE_LINK_UP,
    CW_NOTICE_LINK_DOWN,
    CW_NOTICE_DOWN,   /* the verdict on a node that had been alive */
    CW_NOTICE_ABSENT, /* the same, on one never seen alive */
    CW_NOTICE_UP,
    CW_NOTICE_LEFT,
    CW_NOTICE_RECLAIMED,
    CW_NOTICE_DUPLICATE_ID,
    CW_NOTICE_TABLE_FULL,
    CW_NOTICE_BAD_PACKET,
    CW_NOTICE_OTHER_VERSION,
    CW_NOTICE_OTHER_SCOPE,
    CW_NOTICE_OTHER_SPECTRUM,
    CW_NOTICE_STILL_HEARD,
    CW_NOTICE_HEARD_BY_OTHERS,
    CW_NOTICE_NOT_UNDERSTOOD,
    CW_NOTICE_LARGE_PACKETS_LOST,
    CW_NOTICE_OTHER_ID, /* the subject's key answers as the alias */
    CW_NOTICE_MISNAMED, /* the subject takes this node for the alias */
    CW_NOTICE_OTHER_AIR,
    CW_NOTICE_NO_ALLOWANCE,
    CW_NOTICE_KINDS,
};

struct cw_notice {
    enum cw_notice_kind kind;
    char subject[CW_ID_SIZE]; /* the node that it is about */
    char alias[CW_ID_SIZE];   /* the other id, where two are mixed up; else empty */
};

struct cw_notice_wording {
    const char *name;     /* in events.jsonl */
    const char *sentence; /* follows the subject's id in a log */
    bool is_warning;
    const char *advice; /* follows the alias; may be NULL */
};

extern const struct cw_notice_wording cw_notice_wordings[CW_NOTICE_KINDS];

enum {
    CW_NOTICE_TEXT_SIZE = 2 * CW_ID_SIZE + 256
};

/* Words a notice for a log. Returns `text`. */
const char *cw_notice_text(const struct cw_notice *notice, char text[CW_NOTICE_TEXT_SIZE]);

/* All zeros is an empty one. */
struct cw_outbox {
    CW_LIST(struct cw_message) messages;
    CW_LIST(uint8_t) bytes;
    CW_LIST(struct cw_notice) notices;
};

void cw_outbox_clear(struct cw_outbox *outbox);
void cw_outbox_free(struct cw_outbox *outbox);
void cw_outbox_notify(struct cw_outbox *outbox, enum cw_notice_kind kind, const char *subject);
void cw_outbox_notify_alias(struct cw_outbox *outbox, enum cw_notice_kind kind, const char *subject,
                            const char *alias);

/* Adds a message, and returns the room for its bytes. */
uint8_t *cw_outbox_add(struct cw_outbox *outbox, uint32_t peer, enum cw_message_type type,
                       size_t size);
struct cw_bytes cw_outbox_bytes(const struct cw_outbox *outbox, const struct cw_message *message);

#endif
