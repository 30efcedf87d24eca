#include "node/daemon/transport/proxy.h"

#include <sys/epoll.h>
#include <sys/eventfd.h>

#include "common/id.h"
#include "common/system.h"
#include "node/daemon/transport/callers.h"
#include "node/daemon/transport/tcp.h"
#include "node/host/clock.h"

#define FIRST_REDIAL (50 * CW_MILLISECOND)
#define LONGEST_REDIAL (500 * CW_MILLISECOND)
#define COMPLAINT_INTERVAL (30 * CW_SECOND)

enum {
    EVENTS_PER_TURN = 64,
    DESCRIPTORS_PER_CALLER = 3,
    SERVICE_DESCRIPTORS = 64, /* for the control socket, metrics and discovery */
    LEAST_SPARE_CALLERS = 2,
};

struct cw_dialler {
    struct cw_proxy *proxy;
    struct cw_connection connection;
    char address[CW_ADDRESS_SIZE], local_name[CW_LOCAL_NAME_SIZE];
    cw_time dial_at; /* CW_NEVER while it has a connection, or has been rejected */
    cw_time interval;
    enum cw_rejection rejection;
    struct cw_answer_handler handler;
    bool is_answered; /* on this connection */
    bool has_news;    /* of that, for the handler */
    bool is_abandoned;
};

/* The lock guards all that changes. Only the thread frees a connection, between its turns, so that
 * no event points to one that has gone. */
struct cw_proxy {
    const struct cw_log *log;
    pthread_mutex_t lock;
    pthread_t thread;
    bool has_thread, is_stopping;
    int epoll_fd, wake_fd, news_fd;
    size_t spare_callers; /* for whom there are descriptors beyond those of the peers */
    struct cw_callers callers;
    CW_LIST(struct cw_dialler *) diallers;
    struct {
        cw_time next_at;
        char host[CW_ADDRESS_SIZE]; /* empty once it is in the log */
    } complaints[CW_COMPLAINTS];
};

static void unlock_and_wake(struct cw_proxy *proxy)
{
    pthread_mutex_unlock(&proxy->lock);
    eventfd_write(proxy->wake_fd, 1);
}

static void complain(void *context, enum cw_complaint complaint, const char *host)
{
    struct cw_proxy *proxy = context;
    if (cw_clock_now() < proxy->complaints[complaint].next_at)
        return;
    proxy->complaints[complaint].next_at = cw_clock_now() + COMPLAINT_INTERVAL;
    snprintf(proxy->complaints[complaint].host, CW_ADDRESS_SIZE, "%s", host);
    eventfd_write(proxy->news_fd, 1);
}

static void log_complaints(struct cw_proxy *proxy)
{
    static const char *const texts[] = {
        [CW_COMPLAINT_CROWD] = "too many callers: turning some away, such as one from",
        [CW_COMPLAINT_OVERFLOW] = "a message has too many frames: closed the connection with",
    };
    for (size_t i = 0; i < CW_COMPLAINTS; i++) {
        char host[CW_ADDRESS_SIZE];
        pthread_mutex_lock(&proxy->lock);
        memcpy(host, proxy->complaints[i].host, sizeof host);
        proxy->complaints[i].host[0] = '\0';
        pthread_mutex_unlock(&proxy->lock);
        if (*host)
            cw_log_warning(proxy->log, "%s %s", texts[i], host);
    }
}

static struct cw_answer_handler take_answer(struct cw_proxy *proxy)
{
    struct cw_answer_handler handler = {0};
    pthread_mutex_lock(&proxy->lock);
    for (size_t i = 0; i < proxy->diallers.count && !handler.on_answer; i++) {
        struct cw_dialler *dialler = proxy->diallers.items[i];
        if (dialler->has_news && !dialler->is_abandoned)
            handler = dialler->handler;
        dialler->has_news = false;
    }
    pthread_mutex_unlock(&proxy->lock);
    return handler;
}

static int read_news(zloop_t *loop, zmq_pollitem_t *item, void *context)
{
    (void)loop;
    eventfd_read(item->fd, &(eventfd_t){0});
    log_complaints(context);
    for (struct cw_answer_handler handler; (handler = take_answer(context)).on_answer;)
        handler.on_answer(handler.context);
    return 0;
}

static void plan_redial(struct cw_dialler *dialler, cw_time now)
{
    dialler->dial_at = now + dialler->interval;
    dialler->interval = CW_MIN(2 * dialler->interval, LONGEST_REDIAL);
}

/* It waits while callers still hold the descriptors that it needs. */
static void dial(struct cw_dialler *dialler, cw_time now)
{
    struct cw_callers *callers = &dialler->proxy->callers;
    struct cw_connection *connection = &dialler->connection;
    *connection = (struct cw_connection){
        .is_dialled = true, .tcp.fd = -1, .local.fd = -1, .deadline = CW_NEVER};
    bool has_room =
        callers->list.count <= callers->room || cw_callers_joined(callers) <= callers->room;
    int fd = has_room ? cw_tcp_dial(dialler->address, connection->host) : -1;
    if (fd < 0) {
        plan_redial(dialler, now);
        return;
    }
    cw_callers_know_host(callers, connection->host);
    cw_connection_open(connection, callers->epoll_fd, fd, now);
    dialler->dial_at = CW_NEVER;
    dialler->is_answered = false;
}

static void advance(struct cw_dialler *dialler, cw_time now)
{
    struct cw_connection *connection = &dialler->connection;
    bool has_shaken_hands = cw_connection_has_shaken_hands(connection);
    if (connection->is_ready && connection->local.fd < 0)
        cw_connection_join(connection, dialler->local_name, now);
    if (has_shaken_hands && !connection->is_trusted)
        cw_connection_trust(connection, now);
    if (now >= connection->deadline) {
        if (has_shaken_hands)
            complain(dialler->proxy, CW_COMPLAINT_OVERFLOW, connection->host);
        cw_connection_reset(connection);
    }
}

/* ZeroMQ sends its second frame only after a WELCOME, which no impostor could have made. */
static void note_answer(struct cw_dialler *dialler)
{
    if (dialler->is_answered ||
        dialler->connection.local.input.handshake_frames < CW_ZMTP_HANDSHAKE_FRAMES)
        return;
    dialler->is_answered = dialler->has_news = true;
    eventfd_write(dialler->proxy->news_fd, 1);
}

static void conclude(struct cw_dialler *dialler, cw_time now)
{
    if (dialler->connection.tcp.input.is_refusal)
        dialler->rejection = CW_REJECTION_REFUSED;
    else if (dialler->connection.was_hung_up)
        dialler->rejection = CW_REJECTION_HUNG_UP;
    else
        plan_redial(dialler, now);
}

static cw_time tend_dialler(struct cw_dialler *dialler, cw_time now)
{
    if (now >= dialler->dial_at)
        dial(dialler, now);
    note_answer(dialler);
    if (dialler->connection.tcp.fd >= 0)
        advance(dialler, now);
    if (cw_connection_is_closed(&dialler->connection) && dialler->dial_at == CW_NEVER)
        conclude(dialler, now);
    return CW_MIN(dialler->dial_at, dialler->connection.deadline);
}

/* A peer's descriptors serve either our call to it, or a caller. */
static cw_time tend(struct cw_proxy *proxy, cw_time now)
{
    struct cw_callers *callers = &proxy->callers;
    size_t calls = 0;
    for (size_t i = proxy->diallers.count; i-- > 0;) {
        struct cw_dialler *dialler = proxy->diallers.items[i];
        calls += !dialler->is_abandoned;
        if (dialler->is_abandoned) {
            cw_connection_close(&dialler->connection);
            proxy->diallers.items[i] = proxy->diallers.items[--proxy->diallers.count];
            free(dialler);
        }
    }
    callers->room = proxy->spare_callers + callers->peers - CW_MIN(calls, callers->peers);
    cw_time due = cw_callers_tend(callers, now);
    for (size_t i = 0; i < proxy->diallers.count; i++)
        cw_time_lower(&due, tend_dialler(proxy->diallers.items[i], now));
    return due;
}

static void handle(struct cw_proxy *proxy, const struct epoll_event *event, cw_time now)
{
    if (event->data.ptr == proxy)
        eventfd_read(proxy->wake_fd, &(eventfd_t){0});
    else if (event->data.ptr == &proxy->callers)
        cw_callers_accept(&proxy->callers, now);
    else
        cw_connection_handle(event->data.ptr, event->events, now);
}

/* Its last turn sends what ZeroMQ has written by then. */
static void *run(void *context)
{
    struct cw_proxy *proxy = context;
    int wait_ms = 0;
    for (bool is_last = false; !is_last;) {
        struct epoll_event events[EVENTS_PER_TURN];
        int count = epoll_wait(proxy->epoll_fd, events, EVENTS_PER_TURN, wait_ms);
        pthread_mutex_lock(&proxy->lock);
        cw_time now = cw_clock_now();
        for (int i = 0; i < count; i++)
            handle(proxy, &events[i], now);
        cw_time due = tend(proxy, now);
        is_last = proxy->is_stopping;
        pthread_mutex_unlock(&proxy->lock);
        wait_ms = due == CW_NEVER ? -1 : (int)(CW_MAX(due - now, 0) / CW_MILLISECOND + 1);
    }
    return NULL;
}

static bool start(struct cw_proxy *proxy, struct cw_error *error)
{
    proxy->epoll_fd = proxy->callers.epoll_fd = epoll_create1(EPOLL_CLOEXEC);
    proxy->wake_fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    proxy->news_fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
    proxy->has_thread = proxy->news_fd >= 0 &&
                        epoll_ctl(proxy->epoll_fd, EPOLL_CTL_ADD, proxy->wake_fd,
                                  &(struct epoll_event){EPOLLIN, {.ptr = proxy}}) == 0 &&
                        (errno = pthread_create(&proxy->thread, NULL, run, proxy)) == 0;
    return proxy->has_thread ||
           cw_fail(error, CW_SYSTEM, "cannot start a thread: %s", strerror(errno));
}

struct cw_proxy *cw_proxy_new(char address[CW_ADDRESS_SIZE], struct cw_loop *loop,
                              const struct cw_log *log, struct cw_error *error)
{
    int listener = cw_tcp_listen(address, error);
    if (listener < 0)
        return NULL;
    struct cw_proxy *proxy = cw_alloc(1, sizeof *proxy);
    proxy->log = log;
    proxy->callers = (struct cw_callers){
        .listener = listener, .complain = complain, .context = proxy, .listen_at = CW_NEVER};
    pthread_mutex_init(&proxy->lock, NULL);
    if (!start(proxy, error)) {
        cw_proxy_free(proxy);
        return NULL;
    }
    cw_loop_watch(loop, proxy->news_fd, read_news, proxy);
    return proxy;
}

void cw_proxy_free(struct cw_proxy *proxy)
{
    if (!proxy)
        return;
    pthread_mutex_lock(&proxy->lock);
    proxy->is_stopping = true;
    unlock_and_wake(proxy);
    if (proxy->has_thread)
        pthread_join(proxy->thread, NULL);
    cw_callers_free(&proxy->callers);
    free(proxy->diallers.items);
    const int fds[] = {proxy->epoll_fd, proxy->wake_fd, proxy->news_fd};
    for (size_t i = 0; i < CW_COUNT(fds); i++)
        if (fds[i] >= 0)
            close(fds[i]);
    pthread_mutex_destroy(&proxy->lock);
    free(proxy);
}

void cw_proxy_expect(struct cw_proxy *proxy, size_t peers)
{
    size_t allowed = cw_system_raise_file_limit();
    size_t spare = allowed - CW_MIN(allowed, cw_proxy_descriptors(peers) + SERVICE_DESCRIPTORS);
    pthread_mutex_lock(&proxy->lock);
    proxy->callers.peers = peers;
    proxy->spare_callers = CW_MAX(spare / DESCRIPTORS_PER_CALLER, LEAST_SPARE_CALLERS);
    unlock_and_wake(proxy);
}

void cw_proxy_serve(struct cw_proxy *proxy, const char *local_name)
{
    struct cw_callers *callers = &proxy->callers;
    pthread_mutex_lock(&proxy->lock);
    if (!*callers->local_name)
        callers->listen_at = 0;
    snprintf(callers->local_name, CW_LOCAL_NAME_SIZE, "%s", local_name);
    /* So that they call again, and do not take it for a failed handshake. */
    for (size_t i = 0; i < callers->list.count; i++)
        if (!cw_connection_has_shaken_hands(&callers->list.items[i]->connection))
            cw_connection_reset(&callers->list.items[i]->connection);
    unlock_and_wake(proxy);
}

cw_time cw_proxy_called_at(struct cw_proxy *proxy)
{
    pthread_mutex_lock(&proxy->lock);
    cw_time time = proxy->callers.accepted_until;
    pthread_mutex_unlock(&proxy->lock);
    return time;
}

void cw_proxy_release(struct cw_proxy *proxy, zframe_t *frame)
{
    const char *fd = zframe_meta(frame, "__fd"); /* what ZMQ_SRCFD reads */
    const char *credential = zframe_meta(frame, "User-Id");
    uint64_t tag = fd ? cw_connection_tag_behind((int)strtol(fd, NULL, 10)) : 0;
    if (!tag)
        return;
    pthread_mutex_lock(&proxy->lock);
    cw_time now = cw_clock_now();
    if (credential)
        cw_callers_release(&proxy->callers, tag, cw_id_key(credential), zframe_size(frame), now);
    for (size_t i = 0; !credential && i < proxy->diallers.count; i++) {
        struct cw_dialler *dialler = proxy->diallers.items[i];
        if (dialler->connection.tag == tag && dialler->connection.tcp.fd >= 0) {
            cw_connection_release(&dialler->connection, zframe_size(frame), now);
            dialler->interval = FIRST_REDIAL;
        }
    }
    pthread_mutex_unlock(&proxy->lock);
}

void cw_proxy_name_caller(struct cw_proxy *proxy, size_t frame, char *text, size_t size)
{
    const struct cw_caller *named = NULL;
    snprintf(text, size, "a host that has hung up");
    pthread_mutex_lock(&proxy->lock);
    for (size_t i = 0; i < proxy->callers.list.count; i++) {
        const struct cw_caller *caller = proxy->callers.list.items[i];
        const struct cw_connection *connection = &caller->connection;
        if (connection->tcp.input.handshake_frames < frame ||
            connection->local.input.handshake_frames >= frame ||
            (named && named->host_key == caller->host_key))
            continue;
        size_t used = named ? strlen(text) : 0;
        if (used + sizeof " or " + strlen(connection->host) <= size)
            snprintf(text + used, size - used, "%s%s", named ? " or " : "", connection->host);
        named = caller;
    }
    pthread_mutex_unlock(&proxy->lock);
}

struct cw_dialler *cw_dialler_new(struct cw_proxy *proxy, const char *address,
                                  const char *local_name, struct cw_answer_handler handler)
{
    struct cw_dialler *dialler = cw_alloc(1, sizeof *dialler);
    *dialler = (struct cw_dialler){.proxy = proxy,
                                   .connection = {.tcp.fd = -1, .local.fd = -1},
                                   .interval = FIRST_REDIAL,
                                   .handler = handler};
    snprintf(dialler->address, sizeof dialler->address, "%s", address);
    snprintf(dialler->local_name, sizeof dialler->local_name, "%s", local_name);
    pthread_mutex_lock(&proxy->lock);
    CW_PUSH(proxy->diallers, dialler);
    unlock_and_wake(proxy);
    return dialler;
}

void cw_dialler_free(struct cw_dialler *dialler)
{
    if (!dialler)
        return;
    struct cw_proxy *proxy = dialler->proxy;
    pthread_mutex_lock(&proxy->lock);
    dialler->is_abandoned = true;
    unlock_and_wake(proxy);
}

enum cw_rejection cw_dialler_rejection(struct cw_dialler *dialler)
{
    pthread_mutex_lock(&dialler->proxy->lock);
    enum cw_rejection rejection = dialler->rejection;
    pthread_mutex_unlock(&dialler->proxy->lock);
    return rejection;
}
