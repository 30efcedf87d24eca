#include "protocol/outbox.h"

#include <stdio.h>

enum {
    KEPT_BYTES = 8192
};

const char *const cw_message_type_names[CW_MESSAGE_TYPES] = {
    [CW_MESSAGE_RECORD] = "record", [CW_MESSAGE_SUMMARY] = "summary",
    [CW_MESSAGE_BALLOT] = "ballot", [CW_MESSAGE_NOTE] = "note",
    [CW_MESSAGE_PROBE] = "probe",   [CW_MESSAGE_HEARTBEAT] = "heartbeat",
    [CW_MESSAGE_ACK] = "ack",
};

const struct cw_notice_wording cw_notice_wordings[CW_NOTICE_KINDS] = {
    [CW_NOTICE_LINK_UP] = {"link_up", "answers", false},
    [CW_NOTICE_LINK_DOWN] = {"link_down", "does not answer on the direct link", false},
    [CW_NOTICE_DOWN] = {"down", "is down; what it holds stays reserved", false},
    [CW_NOTICE_ABSENT] = {"absent", "cannot be reached; what it may hold stays reserved", false},
    [CW_NOTICE_UP] = {"up", "is back", false},
    [CW_NOTICE_LEFT] = {"left", "has left", false},
    [CW_NOTICE_RECLAIMED] = {"reclaim", "stayed silent; what it held is free again", false},
    [CW_NOTICE_DUPLICATE_ID] = {"duplicate_id",
                                "is also the id of another node; staying off air until one of "
                                "them is renamed or stopped",
                                true},
    [CW_NOTICE_TABLE_FULL] = {"table_full",
                              "knows of more nodes than its table holds, and adds nothing on air; "
                              "lower scope_hops",
                              true},
    [CW_NOTICE_BAD_PACKET] = {"bad_packet", "sent a malformed message, which was dropped", true},
    [CW_NOTICE_OTHER_VERSION] = {"other_version", "speaks another version of the protocol", true},
    [CW_NOTICE_OTHER_SCOPE] = {"other_scope", "has another scope_hops; give all nodes the same",
                               true},
    [CW_NOTICE_OTHER_SPECTRUM] = {"other_spectrum",
                                  "has other spectrum settings or an unreadable record; adding "
                                  "nothing on air until they agree",
                                  true},
};

const char *cw_notice_text(const struct cw_notice *notice, char text[CW_NOTICE_TEXT_SIZE])
{
    const struct cw_notice_wording *wording = &cw_notice_wordings[notice->kind];
    snprintf(text, CW_NOTICE_TEXT_SIZE, "%s %s%s%s%s%s", notice->subject, wording->sentence,
             *notice->alias ? ", " : "", notice->alias, wording->advice ? "; " : "",
             wording->advice ? wording->advice : "");
    return text;
}

void cw_outbox_clear(struct cw_outbox *outbox)
{
    /* A burst, such as the whole table for a peer that has restarted, does not keep its room. */
    if (outbox->bytes.count == 0 && outbox->bytes.capacity > KEPT_BYTES) {
        free(outbox->bytes.items);
        outbox->bytes.items = NULL;
        outbox->bytes.capacity = 0;
    }
    outbox->messages.count = outbox->bytes.count = outbox->notices.count = 0;
}

void cw_outbox_free(struct cw_outbox *outbox)
{
    free(outbox->messages.items);
    free(outbox->bytes.items);
    free(outbox->notices.items);
}

void cw_outbox_notify(struct cw_outbox *outbox, enum cw_notice_kind kind, const char *subject)
{
    struct cw_notice notice = {.kind = kind};
    cw_id_copy(notice.subject, subject);
    CW_PUSH(outbox->notices, notice);
}

uint8_t *cw_outbox_add(struct cw_outbox *outbox, uint32_t peer, enum cw_message_type type,
                       size_t size)
{
    size_t offset = outbox->bytes.count;
    CW_PUSH(outbox->messages, (struct cw_message){peer, type, offset, size});
    CW_RESERVE(outbox->bytes, offset + size);
    outbox->bytes.count += size;
    return outbox->bytes.items + offset;
}

struct cw_bytes cw_outbox_bytes(const struct cw_outbox *outbox, const struct cw_message *message)
{
    return (struct cw_bytes){outbox->bytes.items + message->offset, message->size};
}
