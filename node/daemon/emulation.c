#include "node/daemon/emulation.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    READ_BYTES = 4096
};

void cw_harness_close(struct cw_harness *harness)
{
    if (harness->fd >= 0)
        close(harness->fd);
    free(harness->input.items);
    free(harness->output.items);
    *harness = (struct cw_harness){.fd = -1};
}

void cw_harness_send(struct cw_harness *harness, const ProtobufCMessage *message)
{
    uint32_t size = (uint32_t)protobuf_c_message_get_packed_size(message);
    CW_RESERVE(harness->output, harness->output.count + sizeof size + size);
    uint8_t *end = harness->output.items + harness->output.count;
    memcpy(end, &size, sizeof size);
    harness->output.count += sizeof size + protobuf_c_message_pack(message, end + sizeof size);
    cw_harness_flush(harness);
}

void cw_harness_flush(struct cw_harness *harness)
{
    while (harness->output.count > 0) {
        ssize_t sent =
            send(harness->fd, harness->output.items, harness->output.count, MSG_NOSIGNAL);
        if (sent < 0 && errno == EINTR)
            continue;
        if (sent < 0) {
            /* If the other end has gone, the next read will tell. */
            harness->output.count = errno == EAGAIN ? harness->output.count : 0;
            return;
        }
        harness->output.count -= (size_t)sent;
        memmove(harness->output.items, harness->output.items + sent, harness->output.count);
    }
}

enum cw_harness_read cw_harness_read(struct cw_harness *harness)
{
    harness->input.count -= harness->consumed;
    CW_RESERVE(harness->input, harness->consumed + harness->input.count + READ_BYTES);
    if (harness->consumed > 0)
        memmove(harness->input.items, harness->input.items + harness->consumed,
                harness->input.count);
    harness->consumed = 0;
    ssize_t size =
        recv(harness->fd, harness->input.items + harness->input.count, READ_BYTES, MSG_DONTWAIT);
    if (size <= 0)
        return size < 0 && (errno == EAGAIN || errno == EINTR) ? CW_HARNESS_EMPTY
                                                               : CW_HARNESS_CLOSED;
    harness->input.count += (size_t)size;
    return CW_HARNESS_READ;
}

void *cw_harness_next(struct cw_harness *harness, const ProtobufCMessageDescriptor *type)
{
    size_t waiting = harness->input.count - harness->consumed;
    uint32_t size;
    if (waiting < sizeof size)
        return NULL;
    const uint8_t *start = harness->input.items + harness->consumed;
    memcpy(&size, start, sizeof size);
    if (waiting - sizeof size < size)
        return NULL;
    harness->consumed += sizeof size + size;
    return protobuf_c_message_unpack(type, NULL, size, start + sizeof size);
}

void cw_order_put_sensed(Cw__Harness__Order *order, const struct cw_surroundings *sensed,
                         struct cw_arena *arena)
{
    size_t count = 0;
    for (size_t kind = 0; kind < CW_SITE_KINDS; kind++)
        count += sensed->sites[kind].count;
    Cw__Harness__Site *sites = cw_arena_take(arena, count, sizeof *sites);
    order->sense = true;
    order->sites = cw_arena_take(arena, count, sizeof *order->sites);
    for (uint32_t kind = 0; kind < CW_SITE_KINDS; kind++) {
        for (size_t i = 0; i < sensed->sites[kind].count; i++) {
            struct cw_site *site = &sensed->sites[kind].items[i];
            *sites = (Cw__Harness__Site){PROTOBUF_C_MESSAGE_INIT(&cw__harness__site__descriptor),
                                         kind,
                                         site->id,
                                         site->at.x_m,
                                         site->at.y_m,
                                         site->channel,
                                         site->power_w};
            order->sites[order->n_sites++] = sites++;
        }
    }
}

void cw_order_get_sensed(const Cw__Harness__Order *order, struct cw_surroundings *sensed)
{
    cw_surroundings_free(sensed);
    for (size_t i = 0; i < order->n_sites; i++) {
        const Cw__Harness__Site *given = order->sites[i];
        struct cw_site site = {"", {given->x_m, given->y_m}, given->channel, given->power_w};
        cw_id_copy(site.id, given->id);
        if (given->kind < CW_SITE_KINDS)
            CW_PUSH(sensed->sites[given->kind], site);
    }
}

void cw_report_put_update(Cw__Harness__Report *report, const struct cw_update *update,
                          struct cw_arena *arena)
{
    const struct cw_outbox *outbox = &update->outbox;
    report->settled = update->is_settled;
    report->at_rest = update->is_at_rest;
    report->has_air = update->has_air;
    report->n_air = update->has_air ? update->air.count : 0;
    report->air = cw_arena_take(arena, report->n_air, sizeof *report->air);
    for (size_t i = 0; i < report->n_air; i++) {
        struct cw_transmission *link = &update->air.items[i];
        report->air[i] = cw_arena_take(arena, 1, sizeof **report->air);
        *report->air[i] =
            (Cw__Harness__Link){PROTOBUF_C_MESSAGE_INIT(&cw__harness__link__descriptor), link->user,
                                link->channel, link->level};
    }
    report->n_notices = outbox->notices.count;
    report->notices = cw_arena_take(arena, report->n_notices, sizeof *report->notices);
    for (size_t i = 0; i < report->n_notices; i++) {
        struct cw_notice *notice = &outbox->notices.items[i];
        report->notices[i] = cw_arena_take(arena, 1, sizeof **report->notices);
        *report->notices[i] =
            (Cw__Harness__Notice){PROTOBUF_C_MESSAGE_INIT(&cw__harness__notice__descriptor),
                                  notice->kind, notice->subject};
    }
    report->memory = cw_wire_data(update->memory);
    report->n_actions = update->actions.list.count;
    report->actions = cw_arena_take(arena, report->n_actions, sizeof *report->actions);
    for (size_t i = 0; i < report->n_actions; i++) {
        report->actions[i] = cw_arena_take(arena, 1, sizeof **report->actions);
        *report->actions[i] =
            (Cw__Harness__Parcel){PROTOBUF_C_MESSAGE_INIT(&cw__harness__parcel__descriptor),
                                  update->actions.list.items[i].role,
                                  cw_wire_data(cw_actions_bytes(&update->actions, i))};
    }
    report->n_sent_types = report->n_sent_sizes = outbox->messages.count;
    report->sent_types = cw_arena_take(arena, outbox->messages.count, sizeof(uint32_t));
    report->sent_sizes = cw_arena_take(arena, outbox->messages.count, sizeof(uint32_t));
    for (size_t i = 0; i < outbox->messages.count; i++) {
        report->sent_types[i] = outbox->messages.items[i].type;
        report->sent_sizes[i] = (uint32_t)outbox->messages.items[i].size;
    }
}

void cw_report_get_update(const Cw__Harness__Report *report, struct cw_update *update)
{
    cw_outbox_clear(&update->outbox);
    update->is_settled = report->settled;
    update->is_at_rest = report->at_rest;
    update->has_air = report->has_air;
    update->air.count = 0;
    for (size_t i = 0; i < report->n_air; i++) {
        struct cw_transmission link = {"", report->air[i]->channel, report->air[i]->level};
        cw_id_copy(link.user, report->air[i]->user);
        CW_PUSH(update->air, link);
    }
    update->memory = cw_wire_bytes(report->memory);
    cw_actions_clear(&update->actions);
    for (size_t i = 0; i < report->n_actions; i++)
        if (report->actions[i]->role < CW_ROLES)
            cw_actions_add_bytes(&update->actions, report->actions[i]->role,
                                 cw_wire_bytes(report->actions[i]->data));
    for (size_t i = 0; i < report->n_notices; i++)
        if (report->notices[i]->kind < CW_NOTICE_KINDS)
            cw_outbox_notify(&update->outbox, report->notices[i]->kind,
                             report->notices[i]->subject);
    for (size_t i = 0; i < report->n_sent_types && i < report->n_sent_sizes; i++)
        if (report->sent_types[i] < CW_MESSAGE_TYPES)
            CW_PUSH(update->outbox.messages, (struct cw_message){.type = report->sent_types[i],
                                                                 .size = report->sent_sizes[i]});
}
