#include "emulator/backends/process/daemons.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include "node/daemon/emulation.h"
#include "node/host/clock.h"

#define LONGEST_ADVANCE (20 * CW_MILLISECOND)
#define START_PATIENCE (30 * CW_SECOND) /* without any daemon becoming ready */
#define SIGNAL_STATUS 128 /* plus a signal: how a runtime tells that its container died of it */
#define SIGNALS CW_NONE   /* stands for a node in an epoll event */

struct child {
    pid_t pid;   /* 0 for none */
    pid_t agent; /* the same, unless a sandbox stands between: then 0 until it has reported */
    struct cw_emulation_channel channel;
    bool is_leaving;
    uint64_t orders;      /* given so far */
    uint64_t sense_order; /* the latest that told it its surroundings, until it has acted on it */
    cw_time resumed_at;
    bool is_due_at_zero; /* it has yet to take its first step of the run */
};

struct cw_daemons {
    struct cw_world *world;
    struct cw_observer *observer;
    struct cw_launcher launcher;
    struct child *children;
    int epoll_fd, signal_fd;
    sigset_t old_signals;
    int caught_signal;
    struct cw_random random;
    struct cw_update update;
    size_t connected;
    cw_time origin, worst_lag;
};

cw_time cw_daemons_now(void *backend)
{
    return cw_clock_now() - ((struct cw_daemons *)backend)->origin;
}

static void take_report(struct cw_daemons *daemons, uint32_t node,
                        const Cw__Emulation__Report *report)
{
    struct child *child = &daemons->children[node];
    if (report->connected) {
        daemons->connected++;
        return;
    }
    cw_time time = report->time_us - daemons->origin;
    cw_report_get_update(report, &daemons->update);
    bool is_current = report->orders == child->orders && !child->is_leaving;
    daemons->update.is_settled &= is_current;
    daemons->update.is_at_rest &= is_current;
    cw_world_store(daemons->world, node, daemons->update.memory);
    cw_observer_see(daemons->observer, node, time, &daemons->update);
    if (child->sense_order != 0 && report->orders >= child->sense_order) {
        child->sense_order = 0;
        cw_observer_sensed(daemons->observer, node, time);
    }
    cw_time lateness = child->is_due_at_zero ? time : report->lateness_us;
    child->is_due_at_zero = false;
    daemons->worst_lag = CW_MAX(daemons->worst_lag, CW_MIN(lateness, time - child->resumed_at));
}

/* Takes in all that a child has written. False once it has closed its end. */
static bool listen_to(struct cw_daemons *daemons, uint32_t node)
{
    struct child *child = &daemons->children[node];
    struct cw_emulation_channel *channel = &child->channel;
    if (child->agent == 0)
        child->agent = cw_launcher_identify(channel->fd);
    if (child->agent == 0)
        return true;
    enum cw_emulation_read outcome;
    while ((outcome = cw_emulation_read(channel)) == CW_EMULATION_READ) {
        Cw__Emulation__Report *report;
        while ((report = cw_emulation_next(channel, &cw__emulation__report__descriptor))) {
            take_report(daemons, node, report);
            cw__emulation__report__free_unpacked(report, NULL);
        }
    }
    return outcome != CW_EMULATION_CLOSED;
}

/* Waits for a child that is ending, and returns its status. */
static int bury(struct cw_daemons *daemons, uint32_t node)
{
    struct child *child = &daemons->children[node];
    int status = 0;
    waitpid(child->pid, &status, 0);
    listen_to(daemons, node);
    epoll_ctl(daemons->epoll_fd, EPOLL_CTL_DEL, child->channel.fd, NULL);
    cw_emulation_close(&child->channel);
    child->pid = 0;
    cw_observer_lose(daemons->observer, node, cw_daemons_now(daemons));
    return status;
}

static bool explain_end(const struct cw_daemons *daemons, uint32_t node, int status,
                        struct cw_error *error)
{
    const struct cw_sandbox *sandbox = daemons->launcher.sandbox;
    const char *id = daemons->world->scenario->nodes.items[node].id;
    int signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    if (sandbox && !signal && WEXITSTATUS(status) > SIGNAL_STATUS)
        signal = WEXITSTATUS(status) - SIGNAL_STATUS;
    if (signal)
        return cw_fail(error, CW_SYSTEM, "the agent %s died: %s%s", id, strsignal(signal),
                       sandbox && signal == SIGKILL ? sandbox->advice_if_killed : "");
    return (daemons->children[node].is_leaving && WEXITSTATUS(status) == 0) ||
           cw_fail(error, CW_SYSTEM, "the agent %s ended with status %d", id, WEXITSTATUS(status));
}

static bool attend(struct cw_daemons *daemons, uint32_t node, struct cw_error *error)
{
    if (node == SIGNALS) {
        struct signalfd_siginfo signal;
        if (read(daemons->signal_fd, &signal, sizeof signal) == sizeof signal)
            daemons->caught_signal = (int)signal.ssi_signo;
        return cw_fail(error, CW_SYSTEM, "interrupted");
    }
    cw_emulation_flush(&daemons->children[node].channel);
    return listen_to(daemons, node) || explain_end(daemons, node, bury(daemons, node), error);
}

/* Waits up to `patience` for news. Returns how many children had some, or -1 on failure. */
static int gather(struct cw_daemons *daemons, cw_time patience, struct cw_error *error)
{
    struct epoll_event events[256];
    int count = epoll_wait(daemons->epoll_fd, events, CW_COUNT(events),
                           (int)((patience + CW_MILLISECOND - 1) / CW_MILLISECOND));
    for (int i = 0; i < count; i++)
        if (!attend(daemons, events[i].data.u32, error))
            return -1;
    return count < 0 ? 1 : count;
}

bool cw_daemons_advance(void *backend, cw_time until, struct cw_error *error)
{
    struct cw_daemons *daemons = backend;
    struct cw_observer *observer = daemons->observer;
    bool had_converged = observer->has_converged;
    cw_time event_at = until;
    cw_time_lower(&until, cw_daemons_now(daemons) + LONGEST_ADVANCE);
    for (cw_time patience = 0;;) {
        int count = gather(daemons, patience, error);
        if (count < 0)
            return false;
        /* A daemon reports before it sends, so with no report unread the picture is consistent. */
        if (count == 0 || observer->restless > 0)
            cw_observer_judge(observer, cw_daemons_now(daemons));
        cw_time now = cw_daemons_now(daemons);
        daemons->worst_lag = CW_MAX(daemons->worst_lag, now - event_at);
        if (now >= until || (observer->has_converged && !had_converged))
            return true;
        patience = count > 0 && observer->restless == 0 ? 0 : until - now;
    }
}

static void give(struct cw_daemons *daemons, uint32_t node, bool start, bool sense)
{
    struct child *child = &daemons->children[node];
    const struct cw_world_node *linked = &daemons->world->nodes[node];
    CW_SCOPED_ARENA(arena);
    Cw__Emulation__Order order = CW__EMULATION__ORDER__INIT;
    order.start = start;
    order.seed = start ? cw_random_next(&daemons->random) : 0;
    order.memory = (ProtobufCBinaryData){start ? linked->disk.count : 0, linked->disk.items};
    order.blocked = cw_arena_take(&arena, linked->arcs.count, sizeof *order.blocked);
    for (uint32_t i = 0; !daemons->launcher.sandbox && i < linked->arcs.count; i++)
        if (!cw_world_is_open(daemons->world, node, &linked->arcs.items[i]))
            order.blocked[order.n_blocked++] = i;
    child->orders++;
    if (sense) {
        cw_order_put_sensed(&order, cw_world_sense(daemons->world, node), &arena);
        child->sense_order = child->orders;
    }
    cw_emulation_send(&child->channel, &order.base);
    cw_observer_unsettle(daemons->observer, node);
}

void cw_daemons_feed(void *backend, uint32_t node, uint32_t role, struct cw_bytes reading)
{
    Cw__Emulation__Parcel parcel = CW__EMULATION__PARCEL__INIT;
    Cw__Emulation__Order order = CW__EMULATION__ORDER__INIT;
    parcel.role = role;
    parcel.data = cw_wire_data(reading);
    order.reading = &parcel;
    cw_emulation_send(&((struct cw_daemons *)backend)->children[node].channel, &order.base);
}

static bool watch(struct cw_daemons *daemons, int fd, uint32_t node, struct cw_error *error)
{
    struct epoll_event event = {node == SIGNALS ? EPOLLIN : EPOLLIN | EPOLLOUT | EPOLLET,
                                {.u32 = node}};
    return epoll_ctl(daemons->epoll_fd, EPOLL_CTL_ADD, fd, &event) == 0 ||
           cw_fail(error, CW_SYSTEM, "cannot watch the agents: %s", strerror(errno));
}

static bool launch(struct cw_daemons *daemons, uint32_t node, struct cw_error *error)
{
    struct child *child = &daemons->children[node];
    *child = (struct child){0};
    if (!cw_launcher_start(&daemons->launcher, node, &child->pid, &child->channel.fd, error))
        return false;
    child->agent = daemons->launcher.sandbox ? 0 : child->pid;
    return watch(daemons, child->channel.fd, node, error);
}

/* An agent in a sandbox can be signalled only once it has reported, so this may wait for that. */
static void signal_agent(struct cw_daemons *daemons, uint32_t node, int signal)
{
    struct child *child = &daemons->children[node];
    for (cw_time end = cw_clock_now() + START_PATIENCE;
         child->agent == 0 && cw_clock_now() < end;) {
        cw_emulation_flush(&child->channel);
        poll(&(struct pollfd){child->channel.fd, POLLIN, 0}, 1, 1);
        child->agent = cw_launcher_identify(child->channel.fd);
    }
    kill(child->agent > 0 ? child->agent : child->pid, signal);
}

bool cw_daemons_order(void *backend, enum cw_order order, uint32_t node, struct cw_error *error)
{
    struct cw_daemons *daemons = backend;
    struct child *child = &daemons->children[node];
    if (order == CW_ORDER_START && !launch(daemons, node, error))
        return false;
    if (child->pid <= 0)
        return true;
    switch (order) {
    case CW_ORDER_START:
    case CW_ORDER_SENSE:
    case CW_ORDER_RELINK:
        give(daemons, node, order == CW_ORDER_START, order != CW_ORDER_RELINK);
        break;
    case CW_ORDER_KILL:
        signal_agent(daemons, node, SIGKILL);
        bury(daemons, node);
        break;
    case CW_ORDER_LEAVE:
        child->is_leaving = true;
        cw_observer_unsettle(daemons->observer, node);
        signal_agent(daemons, node, SIGTERM);
        break;
    case CW_ORDER_PAUSE:
        signal_agent(daemons, node, SIGSTOP);
        break;
    case CW_ORDER_RESUME:
        child->resumed_at = cw_daemons_now(daemons);
        give(daemons, node, false, false);
        signal_agent(daemons, node, SIGCONT);
        break;
    }
    return true;
}

bool cw_daemons_connect(struct cw_daemons *daemons, const struct cw_sandbox *sandbox,
                        struct cw_error *error)
{
    size_t count = daemons->world->scenario->nodes.count;
    if (!watch(daemons, daemons->signal_fd, SIGNALS, error) ||
        !cw_launcher_open(&daemons->launcher, daemons->world, sandbox, error))
        return false;
    for (uint32_t node = 0; node < count; node++)
        if (!launch(daemons, node, error) || gather(daemons, 0, error) < 0)
            return false;
    for (cw_time progress_at = cw_clock_now(); daemons->connected < count;) {
        size_t before = daemons->connected;
        if (gather(daemons, CW_SECOND, error) < 0)
            return false;
        if (daemons->connected > before)
            progress_at = cw_clock_now();
        if (cw_clock_now() - progress_at > START_PATIENCE)
            return cw_fail(
                error, CW_SYSTEM,
                "only %zu of %zu agents could connect to their peers: this machine is too "
                "slow for them, or short of ports; use --backend sim",
                daemons->connected, count);
    }
    return true;
}

void cw_daemons_begin(struct cw_daemons *daemons)
{
    daemons->origin = cw_clock_now();
    for (uint32_t node = 0; node < daemons->world->scenario->nodes.count; node++) {
        daemons->children[node].is_due_at_zero = true;
        give(daemons, node, true, true);
    }
}

void cw_daemons_stop(struct cw_daemons *daemons)
{
    size_t count = daemons->world->scenario->nodes.count;
    for (size_t i = 0; i < count; i++)
        if (daemons->children[i].pid > 0)
            kill(daemons->children[i].pid, SIGKILL);
    for (size_t i = 0; i < count; i++) {
        if (daemons->children[i].pid > 0) {
            waitpid(daemons->children[i].pid, NULL, 0);
            cw_emulation_close(&daemons->children[i].channel);
            daemons->children[i].pid = 0;
        }
    }
}

void cw_daemons_free(void *backend)
{
    struct cw_daemons *daemons = backend;
    cw_daemons_stop(daemons);
    cw_launcher_close(&daemons->launcher);
    cw_update_free(&daemons->update);
    close(daemons->epoll_fd);
    close(daemons->signal_fd);
    /* Now that all is tidy, a signal does what it would have done. */
    if (daemons->caught_signal)
        raise(daemons->caught_signal);
    sigprocmask(SIG_SETMASK, &daemons->old_signals, NULL);
    free(daemons->children);
    free(daemons);
}

static void catch_signals(struct cw_daemons *daemons)
{
    static const int endings[] = {SIGINT, SIGTERM, SIGHUP, SIGPIPE};
    sigset_t signals;
    sigemptyset(&signals);
    for (size_t i = 0; i < CW_COUNT(endings); i++) {
        struct sigaction action;
        sigaction(endings[i], NULL, &action);
        if (action.sa_handler != SIG_IGN || endings[i] == SIGINT) /* nohup is to be respected */
            sigaddset(&signals, endings[i]);
    }
    sigprocmask(SIG_BLOCK, &signals, &daemons->old_signals);
    daemons->signal_fd = signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC);
}

struct cw_daemons *cw_daemons_new(struct cw_world *world, struct cw_observer *observer)
{
    struct cw_daemons *daemons = cw_alloc(1, sizeof *daemons);
    *daemons = (struct cw_daemons){
        .world = world,
        .observer = observer,
        .children = cw_alloc(world->scenario->nodes.count, sizeof *daemons->children),
        .epoll_fd = epoll_create1(EPOLL_CLOEXEC),
        .random = cw_random_stream(world->scenario->seed, "links"),
        .origin = cw_clock_now()};
    catch_signals(daemons);
    return daemons;
}

void cw_daemons_finish(void *backend, struct cw_backend_outcome *outcome)
{
    outcome->host =
        json_pack("{sf}", "worst_lag_s", cw_time_to_s(((struct cw_daemons *)backend)->worst_lag));
}
