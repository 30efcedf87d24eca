#include "node/daemon/daemon.h"

#include <poll.h>
#include <sys/random.h>
#include <sys/signalfd.h>
#include <sys/timerfd.h>

#include "common/clock.h"
#include "node/daemon/harness.h"
#include "node/daemon/setup.h"
#include "node/daemon/shaper.h"
#include "node/daemon/sockets.h"
#include "node/daemon/state.h"
#include "protocol/mesh.h"

#define CONNECTION_POLL (20 * CW_MILLISECOND)

struct daemon {
    const char *config_path;
    struct cw_setup *setup;
    char id[CW_ID_SIZE], state_path[CW_PATH_SIZE];
    struct cw_log log;
    struct cw_state_file state_file;
    struct cw_error *error;
    bool has_failed, is_finished;

    zloop_t *loop;
    int timer_fd, signal_fd;
    cw_time timer_at;
    struct cw_transport *transport;
    struct cw_shaper shaper;

    struct cw_agent *agent; /* NULL until the emulator says to start */
    struct cw_update update;
    cw_time deadline;

    struct cw_harness harness; /* its fd is -1 without an emulator */
    uint64_t orders;
    bool is_reported_connected;
};

static bool is_emulated(const struct daemon *daemon)
{
    return daemon->harness.fd >= 0;
}

static void wake_by(struct daemon *daemon, cw_time time)
{
    if (time >= daemon->timer_at)
        return;
    daemon->timer_at = time;
    struct itimerspec setting = {.it_value = cw_clock_timespec(CW_MAX(time, 1))};
    timerfd_settime(daemon->timer_fd, TFD_TIMER_ABSTIME, &setting, NULL);
}

static void log_update(const struct daemon *daemon)
{
    const struct cw_update *update = &daemon->update;
    for (size_t i = 0; i < update->outbox.notices.count; i++) {
        const struct cw_notice *notice = &update->outbox.notices.items[i];
        const struct cw_notice_wording *wording = &cw_notice_wordings[notice->kind];
        (wording->is_warning ? cw_log_warning : cw_log_info)(&daemon->log, "%s %s", notice->subject,
                                                             wording->sentence);
    }
    if (update->has_air && update->air.count == 0)
        cw_log_info(&daemon->log, "off air");
    for (size_t i = 0; update->has_air && i < update->air.count; i++)
        cw_log_info(&daemon->log, "on air (%zu of %zu): channel %u at level %u to %s", i + 1,
                    update->air.count, update->air.items[i].channel, update->air.items[i].level,
                    update->air.items[i].user);
}

static void report_update(struct daemon *daemon, cw_time now)
{
    struct cw_arena arena;
    cw_arena_open(&arena);
    Cw__Harness__Report report = CW__HARNESS__REPORT__INIT;
    report.time_us = now;
    report.lateness_us = CW_MAX(now - daemon->deadline, 0);
    report.orders = daemon->orders;
    cw_report_put_update(&report, &daemon->update, &arena);
    cw_harness_send(&daemon->harness, &report.base);
    cw_arena_close(&arena);
}

static void step(struct daemon *daemon, struct cw_input input)
{
    const struct cw_outbox *outbox = &daemon->update.outbox;
    input.now = cw_clock_now();
    cw_agent_step(daemon->agent, &input, &daemon->update);
    log_update(daemon);
    if (is_emulated(daemon) && (input.kind != CW_INPUT_MESSAGE || outbox->notices.count > 0))
        report_update(daemon, input.now);
    for (size_t i = 0; i < outbox->messages.count; i++) {
        const struct cw_message *message = &outbox->messages.items[i];
        cw_shaper_send(&daemon->shaper, message->peer,
                       &daemon->setup->config.peers.items[message->peer].emulate,
                       cw_outbox_bytes(outbox, message), input.now);
    }
    daemon->is_finished |= daemon->update.is_finished;
    daemon->deadline = daemon->update.deadline;
    wake_by(daemon, CW_MIN(daemon->deadline, cw_shaper_release(&daemon->shaper, input.now)));
}

static int verdict(const struct daemon *daemon)
{
    return daemon->is_finished || daemon->has_failed ? -1 : 0;
}

static const char **peer_ids(const struct cw_config *config)
{
    const char **ids = cw_alloc(config->peers.count, sizeof *ids);
    for (size_t i = 0; i < config->peers.count; i++)
        ids[i] = config->peers.items[i].id;
    return ids;
}

static void save_state(struct daemon *daemon, cw_time now)
{
    uint64_t incarnation = cw_agent_mesh(daemon->agent)->tli.self->version.incarnation;
    cw_state_save(&daemon->state_file, (struct cw_state){(uint32_t)(incarnation >> 32)}, now);
}

static void start_agent(struct daemon *daemon)
{
    const struct cw_config *config = &daemon->setup->config;
    const char **peers = peer_ids(config);
    struct cw_state state;
    struct cw_agent_options options = {
        .node = config->node,
        .settings = config->agent,
        .spectrum = config->spectrum,
        .peers = peers,
        .peer_count = config->peers.count,
        .lives = cw_state_load(&daemon->state_file, &state) ? state.lives + 1 : 0};
    if (getrandom(&options.seed, sizeof options.seed, 0) == sizeof options.seed) {
        daemon->deadline = cw_clock_now();
        daemon->agent = cw_agent_new(&options, daemon->deadline);
        if (!is_emulated(daemon))
            daemon->shaper.random = cw_random_stream(options.seed, "links");
        save_state(daemon, daemon->deadline);
        step(daemon, (struct cw_input){.kind = CW_INPUT_SENSE, .sensed = &config->surroundings});
    } else {
        daemon->has_failed =
            !cw_fail(daemon->error, CW_SYSTEM, "cannot get random bytes: %s", strerror(errno));
    }
    free(peers);
}

static void obey(struct daemon *daemon, const Cw__Harness__Order *order)
{
    daemon->orders++;
    memset(daemon->shaper.is_blocked, 0, sizeof daemon->shaper.is_blocked);
    for (size_t i = 0; i < order->n_blocked; i++)
        if (order->blocked[i] < CW_MAX_PEERS)
            daemon->shaper.is_blocked[order->blocked[i]] = true;
    if (order->sense)
        cw_order_get_sensed(order, &daemon->setup->config.surroundings);
    if (order->start && !daemon->agent) {
        daemon->shaper.random = cw_random_stream(order->seed, "links");
        start_agent(daemon);
    } else if (daemon->agent) {
        step(daemon, (struct cw_input){.kind = order->sense ? CW_INPUT_SENSE : CW_INPUT_TIMER,
                                       .sensed = &daemon->setup->config.surroundings});
    }
}

static int on_order(zloop_t *loop, zmq_pollitem_t *item, void *context)
{
    (void)loop;
    (void)item;
    struct daemon *daemon = context;
    enum cw_harness_read outcome;
    while ((outcome = cw_harness_read(&daemon->harness)) == CW_HARNESS_READ) {
        Cw__Harness__Order *order;
        while ((order = cw_harness_next(&daemon->harness, &cw__harness__order__descriptor))) {
            obey(daemon, order);
            cw__harness__order__free_unpacked(order, NULL);
        }
    }
    daemon->is_finished |= outcome == CW_HARNESS_CLOSED;
    return verdict(daemon);
}

static void on_message(void *context, uint32_t peer, struct cw_bytes message)
{
    struct daemon *daemon = context;
    /* A peer that started a moment sooner has written, so the order to start is on its way. */
    if (!daemon->agent && poll(&(struct pollfd){daemon->harness.fd, POLLIN, 0}, 1, 2000) > 0)
        on_order(NULL, NULL, daemon);
    if (daemon->agent)
        step(daemon, (struct cw_input){.kind = CW_INPUT_MESSAGE, .peer = peer, .message = message});
}

static void await_connections(struct daemon *daemon, cw_time now)
{
    if (daemon->is_reported_connected)
        return;
    Cw__Harness__Report report = CW__HARNESS__REPORT__INIT;
    report.connected = cw_transport_is_connected_to_all(daemon->transport);
    daemon->is_reported_connected = report.connected;
    if (report.connected)
        cw_harness_send(&daemon->harness, &report.base);
    else
        wake_by(daemon, now + CONNECTION_POLL);
}

static int on_timer(zloop_t *loop, zmq_pollitem_t *item, void *context)
{
    (void)loop;
    struct daemon *daemon = context;
    uint64_t expiries;
    if (read(item->fd, &expiries, sizeof expiries) < 0)
        return 0;
    cw_time now = cw_clock_now();
    daemon->timer_at = CW_NEVER;
    if (daemon->agent && now >= daemon->deadline)
        step(daemon, (struct cw_input){.kind = CW_INPUT_TIMER});
    if (daemon->agent)
        save_state(daemon, now);
    else
        await_connections(daemon, now);
    wake_by(daemon, CW_MIN(daemon->deadline, cw_shaper_release(&daemon->shaper, now)));
    wake_by(daemon, cw_transport_tend(daemon->transport, now));
    return verdict(daemon);
}

static void reload(struct daemon *daemon)
{
    struct cw_error error;
    struct cw_setup *old = daemon->setup, *new = cw_setup_load(daemon->config_path, &error);
    if (!new || !cw_setup_can_replace(old, new, &error)) {
        cw_log_warning(&daemon->log, "%s; keeping the present configuration", error.message);
        cw_setup_free(new);
        return;
    }
    cw_shaper_clear(&daemon->shaper);
    daemon->has_failed |=
        !cw_transport_configure(daemon->transport, &new->config, &new->keys, daemon->error);
    daemon->setup = new;
    cw_setup_free(old);
    const char **peers = peer_ids(&new->config);
    step(daemon, (struct cw_input){.kind = CW_INPUT_PEERS,
                                   .peers = peers,
                                   .peer_count = new->config.peers.count});
    step(daemon, (struct cw_input){.kind = CW_INPUT_SENSE, .sensed = &new->config.surroundings});
    free(peers);
    cw_log_info(&daemon->log, "reloaded %s", daemon->config_path);
}

static int on_signal(zloop_t *loop, zmq_pollitem_t *item, void *context)
{
    (void)loop;
    struct daemon *daemon = context;
    struct signalfd_siginfo signal;
    if (read(item->fd, &signal, sizeof signal) != sizeof signal)
        return 0;
    if (is_emulated(daemon))
        on_order(NULL, NULL, daemon); /* orders that came first */
    if (signal.ssi_signo == SIGHUP && !is_emulated(daemon) &&
        !cw_agent_mesh(daemon->agent)->tli.self->has_left)
        reload(daemon);
    else if (signal.ssi_signo != SIGHUP && daemon->agent)
        step(daemon, (struct cw_input){.kind = CW_INPUT_LEAVE});
    else if (signal.ssi_signo != SIGHUP)
        daemon->is_finished = true;
    return verdict(daemon);
}

static void watch(struct daemon *daemon, int fd, zloop_fn *handler)
{
    zmq_pollitem_t item = {NULL, fd, ZMQ_POLLIN, 0};
    zloop_poller(daemon->loop, &item, handler, daemon);
    zloop_poller_set_tolerant(daemon->loop, &item);
}

static bool open_loop(struct daemon *daemon, struct cw_error *error)
{
    /* Blocked before ZeroMQ starts its threads, which inherit that. */
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGHUP);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    daemon->signal_fd = signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC);
    daemon->timer_fd = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC);
    if (daemon->signal_fd < 0 || daemon->timer_fd < 0)
        return cw_fail(error, CW_SYSTEM, "cannot make a timer: %s", strerror(errno));
    cw_sockets_init();
    daemon->loop = zloop_new();
    if (is_emulated(daemon))
        watch(daemon, daemon->harness.fd, on_order);
    watch(daemon, daemon->signal_fd, on_signal);
    watch(daemon, daemon->timer_fd, on_timer);
    daemon->transport = cw_transport_new(daemon->loop, &daemon->log, on_message, daemon, error);
    daemon->shaper.transport = daemon->transport;
    return daemon->transport && cw_transport_configure(daemon->transport, &daemon->setup->config,
                                                       &daemon->setup->keys, error);
}

static void serve(struct daemon *daemon)
{
    cw_log_info(&daemon->log, "listening on %s, with %zu peers",
                cw_transport_endpoint(daemon->transport), daemon->setup->config.peers.count);
    if (daemon->setup->config.insecure)
        cw_log_warning(&daemon->log, "running without keys: anyone can pose as a peer");
    if (!is_emulated(daemon))
        start_agent(daemon);
    wake_by(daemon, cw_clock_now());
    /* The loop also returns when the process has been stopped and continued. */
    while (verdict(daemon) == 0)
        zloop_start(daemon->loop);
    cw_log_info(&daemon->log, "stopped");
}

bool cw_daemon_run(const char *config_path, int harness_fd, struct cw_error *error)
{
    struct daemon daemon = {.config_path = config_path,
                            .setup = cw_setup_load(config_path, error),
                            .error = error,
                            .timer_at = CW_NEVER,
                            .deadline = CW_NEVER,
                            .harness.fd = harness_fd};
    if (!daemon.setup)
        return false;
    cw_id_copy(daemon.id, daemon.setup->config.node.id);
    memcpy(daemon.state_path, daemon.setup->config.state_file, sizeof daemon.state_path);
    daemon.log = (struct cw_log){daemon.id, is_emulated(&daemon)};
    daemon.state_file = (struct cw_state_file){.path = daemon.state_path, .log = &daemon.log};
    daemon.has_failed = !open_loop(&daemon, error);
    if (!daemon.has_failed)
        serve(&daemon);

    cw_agent_free(daemon.agent);
    cw_update_free(&daemon.update);
    cw_shaper_clear(&daemon.shaper);
    cw_transport_free(daemon.transport);
    zloop_destroy(&daemon.loop);
    cw_harness_close(&daemon.harness);
    close(daemon.timer_fd);
    close(daemon.signal_fd);
    cw_setup_free(daemon.setup);
    return !daemon.has_failed;
}
