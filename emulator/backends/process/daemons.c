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
    pid_t agent; /* the same, unless a housing stands between: then 0 until it has reported */
    struct cw_emulation_channel channel;
    bool is_leaving;
    uint64_t orders;      /* given so far */
    uint64_t sense_order; /* the latest that told it its surroundings, until it has acted on it */
    cw_time resumed_at;
    bool is_due_at_zero; /* it has yet to take its first step of the run */
};

struct cw_herd {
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

cw_time cw_herd_now(void *backend)
{
    return cw_clock_now() - ((struct cw_herd *)backend)->origin;
}

static void take_report(struct cw_herd *herd, uint32_t node, const Cw__Emulation__Report *report)
{
    struct child *child = &herd->children[node];
    if (report->connected) {
        herd->connected++;
        return;
    }
    cw_time time = report->time_us - herd->origin;
    cw_report_get_update(report, &herd->update);
    bool is_current = report->orders == child->orders && !child->is_leaving;
    herd->update.is_settled &= is_current;
    herd->update.is_at_rest &= is_current;
    cw_world_store(herd->world, node, herd->update.memory);
    cw_observer_see(herd->observer, node, time, &herd->update);
    if (child->sense_order != 0 && report->orders >= child->sense_order) {
        child->sense_order = 0;
        cw_observer_sensed(herd->observer, node, time);
    }
    cw_time lateness = child->is_due_at_zero ? time : report->lateness_us;
    child->is_due_at_zero = false;
    herd->worst_lag = CW_MAX(herd->worst_lag, CW_MIN(lateness, time - child->resumed_at));
}

/* Takes in all that a child has written. False once it has closed its end. */
static bool listen_to(struct cw_herd *herd, uint32_t node)
{
    struct child *child = &herd->children[node];
    struct cw_emulation_channel *channel = &child->channel;
    if (child->agent == 0)
        child->agent = cw_launcher_identify(channel->fd);
    if (child->agent == 0)
        return true;
    enum cw_emulation_read outcome;
    while ((outcome = cw_emulation_read(channel)) == CW_EMULATION_READ) {
        Cw__Emulation__Report *report;
        while ((report = cw_emulation_next(channel, &cw__emulation__report__descriptor))) {
            take_report(herd, node, report);
            cw__emulation__report__free_unpacked(report, NULL);
        }
    }
    return outcome != CW_EMULATION_CLOSED;
}

/* Waits for a child that is ending, and returns its status. */
static int bury(struct cw_herd *herd, uint32_t node)
{
    struct child *child = &herd->children[node];
    int status = 0;
    waitpid(child->pid, &status, 0);
    listen_to(herd, node);
    epoll_ctl(herd->epoll_fd, EPOLL_CTL_DEL, child->channel.fd, NULL);
    cw_emulation_close(&child->channel);
    child->pid = 0;
    cw_observer_lose(herd->observer, node, cw_herd_now(herd));
    return status;
}

static bool explain_end(const struct cw_herd *herd, uint32_t node, int status,
                        struct cw_error *error)
{
    const struct cw_housing *housing = herd->launcher.housing;
    const char *id = herd->world->scenario->nodes.items[node].id;
    int signal = WIFSIGNALED(status) ? WTERMSIG(status) : 0;
    if (housing && !signal && WEXITSTATUS(status) > SIGNAL_STATUS)
        signal = WEXITSTATUS(status) - SIGNAL_STATUS;
    if (signal)
        return cw_fail(error, CW_SYSTEM, "the agent %s died: %s%s", id, strsignal(signal),
                       housing && signal == SIGKILL ? housing->advice_if_killed : "");
    return (herd->children[node].is_leaving && WEXITSTATUS(status) == 0) ||
           cw_fail(error, CW_SYSTEM, "the agent %s ended with status %d", id, WEXITSTATUS(status));
}

static bool attend(struct cw_herd *herd, uint32_t node, struct cw_error *error)
{
    if (node == SIGNALS) {
        struct signalfd_siginfo signal;
        if (read(herd->signal_fd, &signal, sizeof signal) == sizeof signal)
            herd->caught_signal = (int)signal.ssi_signo;
        return cw_fail(error, CW_SYSTEM, "interrupted");
    }
    cw_emulation_flush(&herd->children[node].channel);
    return listen_to(herd, node) || explain_end(herd, node, bury(herd, node), error);
}

/* Waits up to `patience` for news. Returns how many children had some, or -1 on failure. */
static int gather(struct cw_herd *herd, cw_time patience, struct cw_error *error)
{
    struct epoll_event events[256];
    int count = epoll_wait(herd->epoll_fd, events, CW_COUNT(events),
                           (int)((patience + CW_MILLISECOND - 1) / CW_MILLISECOND));
    for (int i = 0; i < count; i++)
        if (!attend(herd, events[i].data.u32, error))
            return -1;
    return count < 0 ? 1 : count;
}

bool cw_herd_advance(void *backend, cw_time until, struct cw_error *error)
{
    struct cw_herd *herd = backend;
    struct cw_observer *observer = herd->observer;
    bool had_converged = observer->has_converged;
    cw_time event_at = until;
    cw_time_lower(&until, cw_herd_now(herd) + LONGEST_ADVANCE);
    for (cw_time patience = 0;;) {
        int count = gather(herd, patience, error);
        if (count < 0)
            return false;
        /* A daemon reports before it sends, so with no report unread the picture is consistent. */
        if (count == 0 || observer->restless > 0)
            cw_observer_judge(observer, cw_herd_now(herd));
        cw_time now = cw_herd_now(herd);
        herd->worst_lag = CW_MAX(herd->worst_lag, now - event_at);
        if (now >= until || (observer->has_converged && !had_converged))
            return true;
        patience = count > 0 && observer->restless == 0 ? 0 : until - now;
    }
}

static void give(struct cw_herd *herd, uint32_t node, bool start, bool sense)
{
    struct child *child = &herd->children[node];
    const struct cw_world_node *linked = &herd->world->nodes[node];
    struct cw_arena arena;
    cw_arena_open(&arena);
    Cw__Emulation__Order order = CW__EMULATION__ORDER__INIT;
    order.start = start;
    order.seed = start ? cw_random_next(&herd->random) : 0;
    order.memory = (ProtobufCBinaryData){start ? linked->disk.count : 0, linked->disk.items};
    order.blocked = cw_arena_take(&arena, linked->arcs.count, sizeof *order.blocked);
    for (uint32_t i = 0; !herd->launcher.housing && i < linked->arcs.count; i++)
        if (!cw_world_is_open(herd->world, node, &linked->arcs.items[i]))
            order.blocked[order.n_blocked++] = i;
    child->orders++;
    if (sense) {
        cw_order_put_sensed(&order, cw_world_sense(herd->world, node), &arena);
        child->sense_order = child->orders;
    }
    cw_emulation_send(&child->channel, &order.base);
    cw_arena_close(&arena);
    cw_observer_unsettle(herd->observer, node);
}

void cw_herd_feed(void *backend, uint32_t node, enum cw_role_id role, struct cw_bytes reading)
{
    Cw__Emulation__Parcel parcel = CW__EMULATION__PARCEL__INIT;
    Cw__Emulation__Order order = CW__EMULATION__ORDER__INIT;
    parcel.role = role;
    parcel.data = cw_wire_data(reading);
    order.reading = &parcel;
    cw_emulation_send(&((struct cw_herd *)backend)->children[node].channel, &order.base);
}

static bool watch(struct cw_herd *herd, int fd, uint32_t node, struct cw_error *error)
{
    struct epoll_event event = {node == SIGNALS ? EPOLLIN : EPOLLIN | EPOLLOUT | EPOLLET,
                                {.u32 = node}};
    return epoll_ctl(herd->epoll_fd, EPOLL_CTL_ADD, fd, &event) == 0 ||
           cw_fail(error, CW_SYSTEM, "cannot watch the agents: %s", strerror(errno));
}

static bool launch(struct cw_herd *herd, uint32_t node, struct cw_error *error)
{
    struct child *child = &herd->children[node];
    *child = (struct child){0};
    if (!cw_launcher_start(&herd->launcher, node, &child->pid, &child->channel.fd, error))
        return false;
    child->agent = herd->launcher.housing ? 0 : child->pid;
    return watch(herd, child->channel.fd, node, error);
}

/* An agent in a housing can be signalled only once it has reported, so this may wait for that. */
static void signal_agent(struct cw_herd *herd, uint32_t node, int signal)
{
    struct child *child = &herd->children[node];
    for (cw_time end = cw_clock_now() + START_PATIENCE;
         child->agent == 0 && cw_clock_now() < end;) {
        cw_emulation_flush(&child->channel);
        poll(&(struct pollfd){child->channel.fd, POLLIN, 0}, 1, 1);
        child->agent = cw_launcher_identify(child->channel.fd);
    }
    kill(child->agent > 0 ? child->agent : child->pid, signal);
}

bool cw_herd_order(void *backend, enum cw_order order, uint32_t node, struct cw_error *error)
{
    struct cw_herd *herd = backend;
    struct child *child = &herd->children[node];
    if (order == CW_ORDER_START && !launch(herd, node, error))
        return false;
    if (child->pid <= 0)
        return true;
    switch (order) {
    case CW_ORDER_START:
    case CW_ORDER_SENSE:
    case CW_ORDER_RELINK:
        give(herd, node, order == CW_ORDER_START, order != CW_ORDER_RELINK);
        break;
    case CW_ORDER_KILL:
        signal_agent(herd, node, SIGKILL);
        bury(herd, node);
        break;
    case CW_ORDER_LEAVE:
        child->is_leaving = true;
        cw_observer_unsettle(herd->observer, node);
        signal_agent(herd, node, SIGTERM);
        break;
    case CW_ORDER_PAUSE:
        signal_agent(herd, node, SIGSTOP);
        break;
    case CW_ORDER_RESUME:
        child->resumed_at = cw_herd_now(herd);
        give(herd, node, false, false);
        signal_agent(herd, node, SIGCONT);
        break;
    }
    return true;
}

bool cw_herd_connect(struct cw_herd *herd, const struct cw_housing *housing, struct cw_error *error)
{
    size_t count = herd->world->scenario->nodes.count;
    if (!watch(herd, herd->signal_fd, SIGNALS, error) ||
        !cw_launcher_open(&herd->launcher, herd->world, housing, error))
        return false;
    for (uint32_t node = 0; node < count; node++)
        if (!launch(herd, node, error) || gather(herd, 0, error) < 0)
            return false;
    for (cw_time progress_at = cw_clock_now(); herd->connected < count;) {
        size_t before = herd->connected;
        if (gather(herd, CW_SECOND, error) < 0)
            return false;
        if (herd->connected > before)
            progress_at = cw_clock_now();
        if (cw_clock_now() - progress_at > START_PATIENCE)
            return cw_fail(
                error, CW_SYSTEM,
                "only %zu of %zu agents could connect to their peers: this machine is too "
                "slow for them, or short of ports; use --backend sim",
                herd->connected, count);
    }
    return true;
}

void cw_herd_begin(struct cw_herd *herd)
{
    herd->origin = cw_clock_now();
    for (uint32_t node = 0; node < herd->world->scenario->nodes.count; node++) {
        herd->children[node].is_due_at_zero = true;
        give(herd, node, true, true);
    }
}

void cw_herd_stop(struct cw_herd *herd)
{
    size_t count = herd->world->scenario->nodes.count;
    for (size_t i = 0; i < count; i++)
        if (herd->children[i].pid > 0)
            kill(herd->children[i].pid, SIGKILL);
    for (size_t i = 0; i < count; i++) {
        if (herd->children[i].pid > 0) {
            waitpid(herd->children[i].pid, NULL, 0);
            cw_emulation_close(&herd->children[i].channel);
            herd->children[i].pid = 0;
        }
    }
}

void cw_herd_free(void *backend)
{
    struct cw_herd *herd = backend;
    cw_herd_stop(herd);
    cw_launcher_close(&herd->launcher);
    cw_update_free(&herd->update);
    close(herd->epoll_fd);
    close(herd->signal_fd);
    /* Now that all is tidy, a signal does what it would have done. */
    if (herd->caught_signal)
        raise(herd->caught_signal);
    sigprocmask(SIG_SETMASK, &herd->old_signals, NULL);
    free(herd->children);
    free(herd);
}

static void catch_signals(struct cw_herd *herd)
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
    sigprocmask(SIG_BLOCK, &signals, &herd->old_signals);
    herd->signal_fd = signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC);
}

struct cw_herd *cw_herd_new(struct cw_world *world, struct cw_observer *observer)
{
    struct cw_herd *herd = cw_alloc(1, sizeof *herd);
    *herd =
        (struct cw_herd){.world = world,
                         .observer = observer,
                         .children = cw_alloc(world->scenario->nodes.count, sizeof *herd->children),
                         .epoll_fd = epoll_create1(EPOLL_CLOEXEC),
                         .random = cw_random_stream(world->scenario->seed, "links"),
                         .origin = cw_clock_now()};
    catch_signals(herd);
    return herd;
}

json_t *cw_herd_describe(void *backend)
{
    return json_pack("{sf}", "worst_lag_s", cw_time_to_s(((struct cw_herd *)backend)->worst_lag));
}
