#include "node/daemon/daemon.h"

#include <sys/random.h>

#include "common/clock.h"
#include "node/daemon/emulated.h"
#include "node/daemon/notify.h"
#include "node/daemon/setup.h"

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
    struct cw_driver driver;
    bool is_emulated;
    struct cw_emulated emulated;
    bool is_leaving, has_failed;
    struct cw_error *error;
};

static void on_message(void *context, uint32_t peer, struct cw_bytes message)
{
    struct daemon *daemon = context;
    /* A peer that started a moment sooner has written, so the order to start is on its way. */
    if (!daemon->driver.agent)
        cw_emulated_obey(&daemon->emulated, START_PATIENCE_MS);
    if (daemon->driver.agent && !daemon->loop.is_stopped)
        cw_driver_step(
            &daemon->driver,
            (struct cw_input){.kind = CW_INPUT_MESSAGE, .peer = peer, .message = message});
}

static void on_timer(void *context, cw_time now)
{
    struct daemon *daemon = context;
    if (daemon->driver.agent)
        cw_driver_tend(&daemon->driver, now);
    else
        cw_emulated_await_peers(&daemon->emulated, now);
    cw_transport_tend(daemon->transport, now);
    cw_loop_wake_by(&daemon->loop, cw_notifier_tend(&daemon->notifier, now));
}

static void reload(struct daemon *daemon)
{
    struct cw_error error;
    struct cw_setup *old = daemon->setup, *new = cw_setup_reload(daemon->config_path, old, &error);
    if (!new) {
        cw_log_warning(&daemon->log, "%s; keeping the present configuration", error.message);
        return;
    }
    daemon->setup = new;
    daemon->has_failed =
        !cw_transport_configure(daemon->transport, &new->config, &new->keys, daemon->error);
    cw_driver_reconfigure(&daemon->driver, &new->config);
    cw_setup_free(old);
    if (!daemon->has_failed)
        cw_log_info(&daemon->log, "reloaded %s", daemon->config_path);
}

/* The second time, it does not wait for its peers to have heard. */
static void leave(struct daemon *daemon)
{
    cw_notify(&daemon->notifier, "STOPPING=1");
    if (daemon->is_leaving || !daemon->driver.agent)
        cw_loop_stop(&daemon->loop);
    else
        cw_driver_step(&daemon->driver, (struct cw_input){.kind = CW_INPUT_LEAVE});
    daemon->is_leaving = true;
}

static void on_signal(void *context, int signal)
{
    struct daemon *daemon = context;
    if (daemon->is_emulated)
        cw_emulated_obey(&daemon->emulated, 0); /* orders that came first */
    if (signal == SIGHUP && !daemon->is_emulated && !daemon->is_leaving) {
        cw_notify_reloading(&daemon->notifier, cw_clock_now());
        reload(daemon);
        if (daemon->has_failed)
            leave(daemon);
        else
            cw_notify(&daemon->notifier, "READY=1");
    } else if (signal != SIGHUP) {
        leave(daemon);
    }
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
    daemon->driver = (struct cw_driver){
        .loop = &daemon->loop,
        .log = &daemon->log,
        .config = config,
        .seed = seed,
        .state_file = {.path = daemon->state_path, .log = &daemon->log},
        .shaper = {.transport = daemon->transport, .random = cw_random_stream(seed, "links")},
    };
    return daemon->transport &&
           cw_transport_configure(daemon->transport, config, &daemon->setup->keys, error);
}

static void serve(struct daemon *daemon, int harness_fd)
{
    const struct cw_config *config = &daemon->setup->config;
    cw_log_info(&daemon->log, "listening on %s, with %zu peer%s",
                cw_transport_address(daemon->transport), config->peers.count,
                config->peers.count == 1 ? "" : "s");
    if (config->insecure)
        cw_log_warning(&daemon->log, "running without keys: anyone can pose as a peer");
    if (daemon->is_emulated)
        cw_emulated_open(&daemon->emulated, harness_fd, &daemon->driver);
    else
        cw_driver_start(&daemon->driver, &config->surroundings);
    if (!daemon->is_emulated)
        cw_notify(&daemon->notifier, "READY=1");
    cw_loop_wake_by(&daemon->loop, 0);
    cw_loop_run(&daemon->loop);
    if (daemon->is_emulated)
        cw_emulated_close(&daemon->emulated);
    cw_log_info(&daemon->log, "stopped");
}

bool cw_daemon_run(const char *config_path, int harness_fd, struct cw_error *error)
{
    struct daemon daemon = {.config_path = config_path,
                            .setup = cw_setup_load(config_path, error),
                            .is_emulated = harness_fd >= 0,
                            .error = error};
    if (!daemon.setup)
        return false;
    daemon.has_failed = !assemble(&daemon, error);
    if (!daemon.has_failed)
        serve(&daemon, harness_fd);
    cw_driver_free(&daemon.driver);
    cw_transport_free(daemon.transport);
    cw_loop_close(&daemon.loop);
    cw_setup_free(daemon.setup);
    return !daemon.has_failed;
}
