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
    [CW_NOTICE_STILL_HEARD] =
        {"still_heard", "is still heard but cannot be reached, so what it may hold stays reserved",
         true, "the path may drop large packets (check its MTU) or work one way only"},
    [CW_NOTICE_HEARD_BY_OTHERS] =
        {"heard_by_others",
         "cannot be reached but seems to be running, so what it may hold stays reserved", true,
         "a link on the way may drop large packets, work one way only or have a wrong id"},
    [CW_NOTICE_NOT_UNDERSTOOD] =
        {"not_understood", "is still heard but not understood, so what it may hold stays reserved",
         true, "run versions that speak the same protocol"},
    [CW_NOTICE_LARGE_PACKETS_LOST] =
        {"large_packets_lost", "answers small packets but no large ones, so plans with it stall",
         true, "check the MTU of the path"},
    [CW_NOTICE_OTHER_ID] = {"other_id", "is listed with a key that answers under another id", true,
                            "not using the link until the list of peers is corrected and reloaded"},
    [CW_NOTICE_MISNAMED] =
        {"misnamed", "lists this node's key under another id", true,
         "nothing can be agreed with it until its list of peers is corrected and reloaded"},
    [CW_NOTICE_OTHER_AIR] = {"other_air", "has other spectrum settings or an unreadable record",
                             true,
                             "planning around it as a station of another network until they agree"},
    [CW_NOTICE_NO_ALLOWANCE] =
        {"no_allowance",
         "stays off air, since primary users allow it no power level on any channel", true},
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
    cw_outbox_notify_alias(outbox, kind, subject, "");
}

void cw_outbox_notify_alias(struct cw_outbox *outbox, enum cw_notice_kind kind, const char *subject,
                            const char *alias)
{
    struct cw_notice notice = {.kind = kind};
    cw_id_copy(notice.subject, subject);
    cw_id_copy(notice.alias, alias);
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
