/* The owner has threads, so nothing that runs after the fork allocates or takes a lock. */
#include "node/drivers/hook/supervisor.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include "node/drivers/hook/children.h"
#include "node/drivers/hook/radio_lock.h"
#include "node/host/clock.h"

enum {
    CHANNEL = STDERR_FILENO + 1,
    LOCK_RETRY_MS = 10,
    MAX_HOLDERS_AWAITED = 16,
    PIPE_BYTES = 64 << 10,
};

struct supervisor {
    const struct cw_radio_config *radio;
    struct cw_radio_lock lock;
    int output_fd, signal_fd, kill_pipe[2];
    int *exec_errno; /* shared with the hook until it has started */

    pid_t hook; /* 0 between runs */
    cw_time kill_at;
    bool is_off_air, is_overlapping;
    bool must_yield;              /* once this run has ended */
    bool has_survivors;           /* of a failed run */
    struct cw_children leftovers; /* of runs that succeeded */

    struct cw_supervisor_report report; /* the next one */
    size_t line_size;
    bool is_skipping; /* the rest of a line */
};

/* A request is one byte, with the hook's standard input attached. */
struct request {
    char is_off_air;
    struct iovec part;
    struct msghdr header;
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(int))];
};

static struct msghdr *prepare(struct request *request)
{
    request->part = (struct iovec){&request->is_off_air, 1};
    request->header = (struct msghdr){.msg_iov = &request->part,
                                      .msg_iovlen = 1,
                                      .msg_control = request->control,
                                      .msg_controllen = sizeof request->control};
    return &request->header;
}

static bool send_report(struct supervisor *self)
{
    if (send(CHANNEL, &self->report, sizeof self->report, MSG_DONTWAIT | MSG_NOSIGNAL) < 0)
        return false;
    self->report.dropped_bytes = 0;
    return true;
}

/* The lock goes with this process, and so only after the last process of the hook. */
static _Noreturn void quit(struct supervisor *self)
{
    if (self->hook)
        kill(-self->hook, SIGKILL);
    self->leftovers.count = 0;
    cw_children_kill(&self->leftovers, CW_NEVER);
    _exit(0);
}

static void end_line(struct supervisor *self, cw_time now)
{
    if (self->line_size == 0)
        return;
    self->report.kind = CW_SUPERVISOR_LINE;
    self->report.text[self->line_size] = '\0';
    cw_throttle_count(&self->report.throttle, now);
    if (!send_report(self))
        self->report.dropped_bytes += self->line_size + 1;
    self->line_size = 0;
}

/* All output is read, so that the hook never waits. What is over the limits is only counted. */
static void read_output(struct supervisor *self)
{
    char bytes[PIPE_BYTES];
    ssize_t size = read(self->output_fd, bytes, sizeof bytes);
    cw_time now = cw_clock_now();
    for (ssize_t at = 0; at < size; at++) {
        if (self->line_size == 0 && cw_throttle_room(&self->report.throttle, now) < 1) {
            self->report.dropped_bytes += (uint64_t)(size - at);
            self->is_skipping = bytes[size - 1] != '\n';
            return;
        }
        if (bytes[at] == '\n') {
            end_line(self, now);
            self->is_skipping = false;
        } else if (self->is_skipping || self->line_size == CW_HOOK_LINE_BYTES) {
            self->report.dropped_bytes++;
        } else if (bytes[at] != '\r') {
            self->report.text[self->line_size++] = (char)(bytes[at] ? bytes[at] : '?');
        }
    }
}

static void finish_output(struct supervisor *self)
{
    read_output(self);
    end_line(self, cw_clock_now());
    self->is_skipping = false;
}

static void report_if_idle(struct supervisor *self)
{
    if (cw_children_exist())
        return;
    finish_output(self);
    self->report.kind = CW_SUPERVISOR_IDLE;
    send_report(self);
}

static bool kill_run(struct supervisor *self)
{
    if (self->hook)
        kill(-self->hook, SIGKILL);
    self->hook = 0;
    return cw_children_kill(&self->leftovers, cw_clock_now() + cw_supervisor_patience(self->radio));
}

/* What a run leaves in the background lives on only if the run succeeded. */
static void end_run(struct supervisor *self, enum cw_run_end end, int code)
{
    if (end == CW_RUN_EXITED && code == 0) {
        self->hook = 0;
        cw_children_list(&self->leftovers);
    } else {
        self->has_survivors = !kill_run(self);
    }
    finish_output(self);
    self->report.kind = CW_SUPERVISOR_END;
    self->report.end = end;
    self->report.code = code;
    snprintf(self->report.text, sizeof self->report.text, "%.*s", CW_HOOK_LINE_BYTES,
             self->radio->hook.items[0].text);
    if (!send_report(self) || self->must_yield)
        quit(self);
    report_if_idle(self);
}

/* Each new holder gets the whole patience, since several may be queueing. */
static bool await_lock(struct supervisor *self)
{
    cw_time patience = cw_supervisor_patience(self->radio), deadline = cw_clock_now() + patience;
    pid_t last_holder = 0;
    for (int holders = 0; !cw_radio_lock_take(&self->lock);) {
        if (errno != EADDRINUSE || cw_clock_now() >= deadline)
            return false;
        pid_t holder = cw_radio_lock_ask(&self->lock);
        if (holder && holder != last_holder && holders++ < MAX_HOLDERS_AWAITED) {
            last_holder = holder;
            deadline = cw_clock_now() + patience;
        }
        if (poll(&(struct pollfd){.fd = CHANNEL}, 1, LOCK_RETRY_MS) > 0)
            quit(self);
    }
    return true;
}

static _Noreturn void become_hook(struct supervisor *self, int input_fd)
{
    char *words[CW_MAX_HOOK_WORDS + 1] = {self->radio->hook.items[0].text};
    for (size_t i = 1; i < self->radio->hook.count; i++)
        words[i] = self->radio->hook.items[i].text;
    setpgid(0, 0);
    for (int end = 0; end < 2; end++)
        fcntl(self->kill_pipe[end], F_SETOWN, -getpid());
    for (int number = 1; number < NSIG; number++)
        signal(number, SIG_DFL);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
    if (dup2(input_fd, STDIN_FILENO) >= 0)
        execv(words[0], words);
    *self->exec_errno = errno;
    _exit(1);
}

/* An off_air runs even beside what cannot be ended, as the radio's best chance, but then it does
 * not count as a success. */
static void start_run(struct supervisor *self, int input_fd)
{
    bool is_locked = self->is_off_air ? await_lock(self) : cw_radio_lock_take(&self->lock);
    if (!is_locked && !self->is_off_air) {
        end_run(self, errno == EADDRINUSE ? CW_RUN_DISPLACED : CW_RUN_NOT_STARTED, errno);
        return;
    }
    self->has_survivors = self->has_survivors && !cw_children_kill(&self->leftovers, 0);
    self->is_overlapping = !is_locked || self->has_survivors;
    *self->exec_errno = 0;
    pid_t pid = fork();
    if (pid == 0)
        become_hook(self, input_fd);
    if (pid < 0) {
        end_run(self, CW_RUN_NOT_STARTED, errno);
        return;
    }
    setpgid(pid, pid);
    self->hook = pid;
    self->kill_at = cw_clock_now() + cw_time_from_s(self->radio->timeout_s);
}

static void read_request(struct supervisor *self)
{
    struct request request;
    struct msghdr *header = prepare(&request);
    if (recvmsg(CHANNEL, header, MSG_CMSG_CLOEXEC) <= 0 || !CMSG_FIRSTHDR(header))
        quit(self);
    int input_fd;
    memcpy(&input_fd, CMSG_DATA(CMSG_FIRSTHDR(header)), sizeof input_fd);
    self->is_off_air = request.is_off_air;
    start_run(self, input_fd);
    close(input_fd);
}

static void reap(struct supervisor *self)
{
    struct signalfd_siginfo info;
    if (read(self->signal_fd, &info, sizeof info) < 0)
        return;
    int status;
    for (pid_t pid; (pid = waitpid(-1, &status, WNOHANG)) > 0;) {
        cw_children_forget(&self->leftovers, pid);
        if (pid == self->hook && *self->exec_errno)
            end_run(self, CW_RUN_NOT_STARTED, *self->exec_errno);
        else if (pid == self->hook)
            end_run(self, status == 0 && self->is_overlapping ? CW_RUN_OVERLAPPED : CW_RUN_EXITED,
                    status);
        else if (!self->hook)
            report_if_idle(self);
    }
}

static void yield(struct supervisor *self)
{
    self->must_yield = true;
    if (!self->hook)
        quit(self);
    if (!self->is_off_air)
        end_run(self, CW_RUN_DISPLACED, 0);
}

static _Noreturn void supervise(struct supervisor *self)
{
    for (;;) {
        struct pollfd fds[] = {{CHANNEL, POLLIN, 0},
                               {self->output_fd, POLLIN, 0},
                               {self->signal_fd, POLLIN, 0},
                               {self->lock.fd, POLLIN, 0}};
        struct timespec wait = cw_clock_timespec(CW_MAX(self->kill_at - cw_clock_now(), 0));
        ppoll(fds, CW_COUNT(fds), self->hook ? &wait : NULL, NULL);
        if (fds[0].revents & ~POLLIN)
            quit(self);
        if (fds[0].revents)
            read_request(self);
        if (fds[1].revents)
            read_output(self);
        if (fds[2].revents)
            reap(self);
        if (fds[3].revents && cw_radio_lock_is_asked_for(&self->lock))
            yield(self);
        if (self->hook && cw_clock_now() >= self->kill_at)
            end_run(self, CW_RUN_TIMED_OUT, 0);
    }
}

/* Should this process itself be killed, the first end of this pipe to close has the kernel send
 * SIGKILL to the owner of the other end, which is the hook's process group. */
static bool open_kill_pipe(int ends[2])
{
    if (pipe2(ends, O_CLOEXEC) != 0)
        return false;
    for (int end = 0; end < 2; end++)
        if (fcntl(ends[end], F_SETSIG, SIGKILL) == 0)
            fcntl(ends[end], F_SETFL, O_ASYNC);
    return true;
}

/* Its standard output and error become the hook's. It keeps none of the owner's files. */
static bool set_up(struct supervisor *self, int channel)
{
    sigset_t signals;
    sigfillset(&signals);
    sigprocmask(SIG_SETMASK, &signals, NULL);
    sigemptyset(&signals);
    sigaddset(&signals, SIGCHLD);
    setsid();
    prctl(PR_SET_NAME, "cellweave-hook"); /* so that `killall cellweaved` spares it */
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    if (dup2(channel, CHANNEL) < 0 || fcntl(CHANNEL, F_SETFD, FD_CLOEXEC) != 0)
        return false;
    closefrom(CHANNEL + 1);
    int output[2];
    if (pipe2(output, O_CLOEXEC) != 0 || fcntl(output[0], F_SETFL, O_NONBLOCK) != 0 ||
        dup2(output[1], STDOUT_FILENO) < 0 || dup2(output[1], STDERR_FILENO) < 0)
        return false;
    self->output_fd = output[0];
    self->signal_fd = signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC);
    self->exec_errno =
        mmap(NULL, sizeof(int), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    return self->signal_fd >= 0 && self->exec_errno != MAP_FAILED &&
           open_kill_pipe(self->kill_pipe);
}

pid_t cw_supervisor_start(const struct cw_config *config, struct cw_throttle throttle, int *channel)
{
    struct supervisor self = {
        .radio = &config->radio, .lock = cw_radio_lock_of(config), .report.throttle = throttle};
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0)
        return -1;
    pid_t pid = fork();
    if (pid == 0) {
        if (set_up(&self, ends[1]))
            supervise(&self);
        _exit(1);
    }
    int failure = errno;
    close(ends[1]);
    if (pid < 0)
        close(ends[0]);
    *channel = ends[0];
    errno = failure;
    return pid;
}

bool cw_supervisor_run(int channel, const char *input, bool is_off_air)
{
    /* Unlike a pipe, a file in memory never fills, whether or not the hook reads it. */
    int fd = memfd_create("hook-input", MFD_CLOEXEC);
    if (fd < 0)
        return false;
    struct request request = {.is_off_air = (char)is_off_air};
    prepare(&request);
    struct cmsghdr *attachment = (void *)request.control;
    *attachment = (struct cmsghdr){
        .cmsg_len = CMSG_LEN(sizeof fd), .cmsg_level = SOL_SOCKET, .cmsg_type = SCM_RIGHTS};
    memcpy(CMSG_DATA(attachment), &fd, sizeof fd);
    size_t size = strlen(input);
    errno = ENOSPC;
    bool is_sent = pwrite(fd, input, size, 0) == (ssize_t)size &&
                   sendmsg(channel, &request.header, MSG_DONTWAIT | MSG_NOSIGNAL) > 0;
    int failure = errno;
    close(fd);
    errno = failure;
    return is_sent;
}
