#include "node/daemon/daemon.h"

#include <sys/random.h>

#include "node/daemon/control/control.h"
#include "node/daemon/control/metrics.h"
#include "node/daemon/emulated.h"
#include "node/daemon/setup.h"
#include "node/host/clock.h"
#include "node/host/notify.h"

enum {
    START_PATIENCE_MS = 2000
};

struct daemon {
    const char *config_path;
    struct cw_setup *setup;
    char id[CW_ID_SIZE], state_path[CW_PATH_SIZE]; /* these outlive a reload */
    struct cw_log log;
    struct cw_notifier notifier;
    struct cw_loop loop;
    struct cw_transport *transport;
    struct cw_resolver resolver;
    struct cw_runner runner;
    struct cw_feeder feeder;
    struct cw_control *control; /* NULL if there is none */
    struct cw_server metrics;
    bool is_emulated;
    struct cw_emulated emulated;
    bool has_failed;
    struct cw_error *error;
};

static void on_message(void *context, uint32_t peer, struct cw_bytes message)
{
    struct daemon *daemon = context;
    if (message.size == 0) { /* a sign of life, such as a handshake */
        if (daemon->runner.agent && !daemon->loop.is_stopped)
            cw_runner_step(&daemon->runner,
                           (struct cw_input){.kind = CW_INPUT_HEARD, .peer = peer});
        return;
    }
    /* A peer that started a moment sooner has written, so the order to start is on its way. */
    if (!daemon->runner.agent)
        cw_emulated_obey(&daemon->emulated, START_PATIENCE_MS);
    if (daemon->runner.agent && !daemon->loop.is_stopped)
        cw_runner_step(
            &daemon->runner,
            (struct cw_input){.kind = CW_INPUT_MESSAGE, .peer = peer, .message = message});
}

static void on_timer(void *context, cw_time now)
{
    struct daemon *daemon = context;
    if (daemon->runner.agent)
        cw_runner_tend(&daemon->runner, now);
    else
        cw_emulated_await_peers(&daemon->emulated, now);
    cw_transport_tend(daemon->transport, now);
    cw_resolver_tend(&daemon->resolver, now);
    cw_server_tend(&daemon->metrics, now);
    if (daemon->control)
        cw_server_tend(&daemon->control->server, now);
    cw_loop_wake_by(&daemon->loop, cw_notifier_tend(&daemon->notifier, now));
}

/* The second time, it does not wait for its peers to have heard. */
static void leave(void *context)
{
    struct daemon *daemon = context;
    cw_notify_stopping(&daemon->notifier, cw_clock_now());
    cw_loop_wake_by(&daemon->loop, 0);
    if (daemon->runner.is_leaving || !daemon->runner.agent)
        cw_loop_stop(&daemon->loop);
    else
        cw_runner_leave(&daemon->runner);
}

static void change_setup(struct daemon *daemon, struct cw_setup *new)
{
    struct cw_setup *old = daemon->setup;
    daemon->setup = new;
    daemon->has_failed =
        !cw_resolver_configure(&daemon->resolver, &new->config, &new->keys, daemon->error);
    cw_runner_reconfigure(&daemon->runner, &new->config);
    cw_feeder_follow_file(&daemon->feeder, &old->config, &new->config);
    cw_setup_free(old);
}

static bool reload(void *context, struct cw_error *error)
{
    struct daemon *daemon = context;
    cw_notify_reloading(&daemon->notifier, cw_clock_now());
    struct cw_setup *new = cw_setup_reload(daemon->config_path, daemon->setup, error);
    if (new)
        change_setup(daemon, new);
    if (daemon->has_failed) {
        *error = *daemon->error;
        leave(daemon);
        return false;
    }
    if (new)
        cw_log_info(&daemon->log, "reloaded %s", daemon->config_path);
    else
        cw_log_warning(&daemon->log, "%s; keeping the present configuration", error->message);
    cw_notify(&daemon->notifier, "READY=1");
    return new;
}

static void on_signal(void *context, int signal)
{
    struct daemon *daemon = context;
    struct cw_error logged;
    if (daemon->is_emulated)
        cw_emulated_obey(&daemon->emulated, 0); /* orders that came first */
    if (signal != SIGHUP)
        leave(daemon);
    else if (!daemon->is_emulated && !daemon->runner.is_leaving)
        reload(daemon, &logged);
}

static bool assemble(struct daemon *daemon, struct cw_error *error)
{
    const struct cw_config *config = &daemon->setup->config;
    uint64_t seed;
    cw_notifier_init(&daemon->notifier);
    if (!cw_loop_open(&daemon->loop, (struct cw_loop_handlers){on_timer, on_signal, daemon}, error))
        return false;
    if (getrandom(&seed, sizeof seed, 0) != sizeof seed)
        return cw_fail(error, CW_SYSTEM, "cannot get random bytes: %s", strerror(errno));
    cw_id_copy(daemon->id, config->node.id);
    memcpy(daemon->state_path, config->state_file, sizeof daemon->state_path);
    daemon->log = (struct cw_log){daemon->id, daemon->is_emulated, cw_log_goes_to_journal()};
    daemon->transport = cw_transport_new(&daemon->loop, &daemon->log, on_message, daemon, error);
    daemon->runner = (struct cw_runner){
        .loop = &daemon->loop,
        .log = &daemon->log,
        .config = config,
        .seed = seed,
        .state_file = {.path = daemon->state_path, .log = &daemon->log},
        .shaper = {.transport = daemon->transport, .random = cw_random_stream(seed, "links")},
    };
    cw_feeder_init(&daemon->feeder, &daemon->runner);
    daemon->resolver =
        (struct cw_resolver){.runner = &daemon->runner, .transport = daemon->transport};
    return daemon->transport && cw_runner_open(&daemon->runner, error) &&
           cw_resolver_configure(&daemon->resolver, config, &daemon->setup->keys, error);
}

/* A new agent's first record says that it is off air, so the radio must be. That comes last, so
 * that a second daemon, started by mistake, has failed before it can touch the first one's radio.
 */
static bool attach_to_host(struct daemon *daemon, struct cw_error *error)
{
    const struct cw_config *config = &daemon->setup->config;
    if (*config->control_socket) {
        daemon->control =
            cw_control_new(&daemon->feeder, &daemon->resolver,
                           (struct cw_control_handlers){reload, leave, daemon}, error);
        if (!daemon->control)
            return false;
    }
    return (!*config->metrics.listen ||
            cw_metrics_open(&daemon->metrics, &daemon->runner, error)) &&
           cw_drivers_off_air(&daemon->runner.drivers, "start", error);
}

static void serve(struct daemon *daemon, int emulator_fd)
{
    const struct cw_config *config = &daemon->setup->config;
    cw_log_info(&daemon->log, "listening on %s, with %zu peer%s",
                cw_transport_address(daemon->transport), config->peers.count,
                config->peers.count == 1 ? "" : "s");
    if (config->insecure)
        cw_log_warning(&daemon->log, "running without keys: anyone can pose as a peer");
    if (config->radio.observe_only)
        cw_log_info(&daemon->log, "observing only: nothing below reaches the radio");
    cw_drivers_warn(config, false, &daemon->log);
    if (daemon->is_emulated) {
        cw_emulated_open(&daemon->emulated, emulator_fd, &daemon->runner);
    } else {
        cw_runner_start(&daemon->runner, &config->surroundings);
        cw_feeder_follow_readings(&daemon->feeder, NULL, config);
        cw_notify(&daemon->notifier, "READY=1");
    }
    cw_loop_wake_by(&daemon->loop, 0);
    cw_loop_run(&daemon->loop);
    if (daemon->is_emulated)
        cw_emulation_close(&daemon->emulated.channel);
    struct cw_error error;
    if (daemon->runner.radio && !cw_driver_queue_finish(daemon->runner.radio, &error)) {
        daemon->has_failed = true;
        *daemon->error = error;
    }
    cw_log_info(&daemon->log, "stopped");
}

bool cw_daemon_run(const char *config_path, int emulator_fd, struct cw_error *error)
{
    struct daemon daemon = {.config_path = config_path,
                            .setup = cw_setup_load(config_path, error),
                            .is_emulated = emulator_fd >= 0,
                            .error = error};
    if (!daemon.setup)
        return false;
    daemon.has_failed =
        !assemble(&daemon, error) || (!daemon.is_emulated && !attach_to_host(&daemon, error));
    if (!daemon.has_failed)
        serve(&daemon, emulator_fd);
    cw_server_close(&daemon.metrics);
    cw_control_free(daemon.control);
    cw_feeder_free(&daemon.feeder);
    cw_runner_free(&daemon.runner);
    cw_transport_free(daemon.transport);
    cw_resolver_free(&daemon.resolver);
    cw_loop_close(&daemon.loop);
    cw_setup_free(daemon.setup);
    return !daemon.has_failed;
}
