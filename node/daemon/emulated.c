#include "node/daemon/emulated.h"

#include <poll.h>

#define CONNECTION_POLL (20 * CW_MILLISECOND)

static void report_step(void *context, const struct cw_input *input, const struct cw_update *update,
                        cw_time lateness)
{
    struct cw_emulated *emulated = context;
    if (input->kind == CW_INPUT_MESSAGE && update->outbox.notices.count == 0)
        return;
    CW_SCOPED_ARENA(arena);
    Cw__Emulation__Report report = CW__EMULATION__REPORT__INIT;
    report.time_us = input->now;
    report.lateness_us = lateness;
    report.orders = emulated->orders;
    cw_report_put_update(&report, update, &arena);
    cw_emulation_send(&emulated->channel, &report.base);
}

static void carry_out(struct cw_emulated *emulated, const Cw__Emulation__Order *order)
{
    struct cw_runner *runner = emulated->runner;
    if (order->reading) {
        if (runner->agent)
            cw_runner_step(runner,
                           (struct cw_input){.kind = CW_INPUT_READING,
                                             .role = order->reading->role,
                                             .message = cw_wire_bytes(order->reading->data)});
        return;
    }
    emulated->orders++;
    memset(runner->shaper.is_blocked, 0, sizeof runner->shaper.is_blocked);
    for (size_t i = 0; i < order->n_blocked; i++)
        if (order->blocked[i] < CW_MAX_PEERS)
            runner->shaper.is_blocked[order->blocked[i]] = true;
    CW_SCOPED(cw_surroundings) sensed = {0};
    cw_order_get_sensed(order, &sensed);
    if (runner->agent) {
        cw_runner_step(runner,
                       (struct cw_input){.kind = order->sense ? CW_INPUT_FACTS : CW_INPUT_TIMER,
                                         .facts.surroundings = &sensed});
    } else if (order->start) {
        runner->shaper.random = cw_random_stream(order->seed, "links");
        cw_state_file_remember(&runner->state_file, cw_wire_bytes(order->memory));
        cw_runner_start(runner, &sensed);
    }
}

void cw_emulated_obey(struct cw_emulated *emulated, int patience_ms)
{
    if (patience_ms > 0)
        poll(&(struct pollfd){emulated->channel.fd, POLLIN, 0}, 1, patience_ms);
    enum cw_emulation_read outcome;
    while ((outcome = cw_emulation_read(&emulated->channel)) == CW_EMULATION_READ) {
        Cw__Emulation__Order *order;
        while ((order = cw_emulation_next(&emulated->channel, &cw__emulation__order__descriptor))) {
            carry_out(emulated, order);
            cw__emulation__order__free_unpacked(order, NULL);
        }
    }
    if (outcome == CW_EMULATION_CLOSED)
        cw_loop_stop(emulated->runner->loop);
}

static int read_orders(zloop_t *loop, zmq_pollitem_t *item, void *context)
{
    (void)loop;
    (void)item;
    cw_emulated_obey(context, 0);
    return 0;
}

void cw_emulated_open(struct cw_emulated *emulated, int emulator_fd, struct cw_runner *runner)
{
    *emulated = (struct cw_emulated){.runner = runner, .channel.fd = emulator_fd};
    runner->watcher = (struct cw_step_watcher){report_step, emulated};
    cw_loop_watch(runner->loop, emulator_fd, read_orders, emulated);
}

void cw_emulated_await_peers(struct cw_emulated *emulated, cw_time now)
{
    if (emulated->has_reported_connections)
        return;
    Cw__Emulation__Report report = CW__EMULATION__REPORT__INIT;
    report.connected = cw_transport_is_connected_to_all(emulated->runner->shaper.transport);
    emulated->has_reported_connections = report.connected;
    if (report.connected)
        cw_emulation_send(&emulated->channel, &report.base);
    else
        cw_loop_wake_by(emulated->runner->loop, now + CONNECTION_POLL);
}
