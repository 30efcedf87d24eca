#include "node/daemon/emulation.h"

#include <errno.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    READ_BYTES = 4096
};

void cw_emulation_close(struct cw_emulation_channel *channel)
{
    if (channel->fd >= 0)
        close(channel->fd);
    free(channel->input.items);
    free(channel->output.items);
    *channel = (struct cw_emulation_channel){.fd = -1};
}

void cw_emulation_send(struct cw_emulation_channel *channel, const ProtobufCMessage *message)
{
    uint32_t size = (uint32_t)protobuf_c_message_get_packed_size(message);
    CW_RESERVE(channel->output, channel->output.count + sizeof size + size);
    uint8_t *end = channel->output.items + channel->output.count;
    memcpy(end, &size, sizeof size);
    channel->output.count += sizeof size + protobuf_c_message_pack(message, end + sizeof size);
    cw_emulation_flush(channel);
}

void cw_emulation_flush(struct cw_emulation_channel *channel)
{
    while (channel->output.count > 0) {
        ssize_t sent =
            send(channel->fd, channel->output.items, channel->output.count, MSG_NOSIGNAL);
        if (sent < 0 && errno == EINTR)
            continue;
        if (sent < 0) {
            /* If the other end has gone, the next read will tell. */
            channel->output.count = errno == EAGAIN ? channel->output.count : 0;
            return;
        }
        channel->output.count -= (size_t)sent;
        memmove(channel->output.items, channel->output.items + sent, channel->output.count);
    }
}

enum cw_emulation_read cw_emulation_read(struct cw_emulation_channel *channel)
{
    channel->input.count -= channel->consumed;
    CW_RESERVE(channel->input, channel->consumed + channel->input.count + READ_BYTES);
    if (channel->consumed > 0)
        memmove(channel->input.items, channel->input.items + channel->consumed,
                channel->input.count);
    channel->consumed = 0;
    ssize_t size =
        recv(channel->fd, channel->input.items + channel->input.count, READ_BYTES, MSG_DONTWAIT);
    if (size <= 0)
        return size < 0 && (errno == EAGAIN || errno == EINTR) ? CW_EMULATION_EMPTY
                                                               : CW_EMULATION_CLOSED;
    channel->input.count += (size_t)size;
    return CW_EMULATION_READ;
}

void *cw_emulation_next(struct cw_emulation_channel *channel,
                        const ProtobufCMessageDescriptor *type)
{
    size_t waiting = channel->input.count - channel->consumed;
    uint32_t size;
    if (waiting < sizeof size)
        return NULL;
    const uint8_t *start = channel->input.items + channel->consumed;
    memcpy(&size, start, sizeof size);
    if (waiting - sizeof size < size)
        return NULL;
    channel->consumed += sizeof size + size;
    return protobuf_c_message_unpack(type, NULL, size, start + sizeof size);
}

void cw_order_put_sensed(Cw__Emulation__Order *order, const struct cw_surroundings *sensed,
                         struct cw_arena *arena)
{
    size_t count = 0;
    for (size_t kind = 0; kind < CW_SITE_KINDS; kind++)
        count += sensed->sites[kind].count;
    Cw__Emulation__Site *sites = cw_arena_take(arena, count, sizeof *sites);
    order->sense = true;
    order->sites = cw_arena_take(arena, count, sizeof *order->sites);
    for (uint32_t kind = 0; kind < CW_SITE_KINDS; kind++) {
        for (size_t i = 0; i < sensed->sites[kind].count; i++) {
            struct cw_site *site = &sensed->sites[kind].items[i];
            *sites = (Cw__Emulation__Site){
                PROTOBUF_C_MESSAGE_INIT(&cw__emulation__site__descriptor),
                kind,
                site->id,
                site->at.x_m,
                site->at.y_m,
                site->channel,
                site->power_w,
                site->gain,
                {site->gain > 0 ? sizeof site->busy_channels : 0, site->busy_channels.bits}};
            order->sites[order->n_sites++] = sites++;
        }
    }
}

void cw_order_get_sensed(const Cw__Emulation__Order *order, struct cw_surroundings *sensed)
{
    cw_surroundings_free(sensed);
    for (size_t i = 0; i < order->n_sites; i++) {
        const Cw__Emulation__Site *given = order->sites[i];
        struct cw_site site = {.at = {given->x_m, given->y_m},
                               .channel = given->channel,
                               .power_w = given->power_w,
                               .gain = given->gain};
        if (given->busy_channels.len == sizeof site.busy_channels)
            memcpy(&site.busy_channels, given->busy_channels.data, sizeof site.busy_channels);
        cw_id_copy(site.id, given->id);
        if (given->kind < CW_SITE_KINDS)
            CW_PUSH(sensed->sites[given->kind], site);
    }
}

void cw_report_put_update(Cw__Emulation__Report *report, const struct cw_update *update,
                          struct cw_arena *arena)
{
    const struct cw_outbox *outbox = &update->outbox;
    report->settled = update->is_settled;
    report->at_rest = update->is_at_rest;
    report->n_notices = outbox->notices.count;
    report->notices = cw_arena_take(arena, report->n_notices, sizeof *report->notices);
    for (size_t i = 0; i < report->n_notices; i++) {
        struct cw_notice *notice = &outbox->notices.items[i];
        report->notices[i] = cw_arena_take(arena, 1, sizeof **report->notices);
        *report->notices[i] =
            (Cw__Emulation__Notice){PROTOBUF_C_MESSAGE_INIT(&cw__emulation__notice__descriptor),
                                    notice->kind, notice->subject};
    }
    report->memory = cw_wire_data(update->memory);
    report->n_actions = update->actions.list.count;
    report->actions = cw_arena_take(arena, report->n_actions, sizeof *report->actions);
    for (size_t i = 0; i < report->n_actions; i++) {
        report->actions[i] = cw_arena_take(arena, 1, sizeof **report->actions);
        *report->actions[i] =
            (Cw__Emulation__Parcel){PROTOBUF_C_MESSAGE_INIT(&cw__emulation__parcel__descriptor),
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

void cw_report_get_update(const Cw__Emulation__Report *report, struct cw_update *update)
{
    cw_outbox_clear(&update->outbox);
    update->is_settled = report->settled;
    update->is_at_rest = report->at_rest;
    update->memory = cw_wire_bytes(report->memory);
    cw_actions_clear(&update->actions);
    for (size_t i = 0; i < report->n_actions; i++)
        if (report->actions[i]->role < cw_role_count)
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
