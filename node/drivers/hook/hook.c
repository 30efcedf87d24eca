#include "node/drivers/hook/hook.h"

#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "node/host/clock.h"
#include "node/host/json_line.h"

#define LINE_INTERVAL (200 * CW_MILLISECOND)
#define DROPPED_INTERVAL (10 * CW_SECOND)

enum {
    LINE_BURST = 100,
    TIME_TO_DIE_MS = 1000,
    /* From a hang to the start of `--off-air`: the unit's WatchdogSec, TimeoutStopSec and
     * TimeoutAbortSec. */
    TIME_TO_NOTICE_S = 15,
};

bool cw_hook_check(const struct cw_radio_config *radio, struct cw_error *error)
{
    const char *program = radio->hook.items[0].text;
    struct stat status;
    if (stat(program, &status) != 0)
        return cw_fail(error, CW_BAD_INPUT,
                       "cannot find %s: %s; give its path, with any arguments in a list, as in "
                       "[/usr/local/bin/hook, wlan0]",
                       program, strerror(errno));
    return (S_ISREG(status.st_mode) && access(program, X_OK) == 0) ||
           cw_fail(error, CW_BAD_INPUT, "%s is not a program that this user may run; see chmod +x",
                   program);
}

void cw_hook_check_timing(const struct cw_config *config, const struct cw_log *log)
{
    double needed_s = TIME_TO_NOTICE_S + config->radio.timeout_s;
    if (cw_config_drives_radio(config) && needed_s >= config->agent.reclaim_after_s)
        cw_log_warning(log,
                       "a node that hangs may stay on air for %g s (%d s for systemd to end it, "
                       "and radio.timeout_s), but rivals take its spectrum after %g s; raise "
                       "agent.reclaim_after_s or lower radio.timeout_s",
                       needed_s, TIME_TO_NOTICE_S, config->agent.reclaim_after_s);
}

static bool start(struct cw_hook *hook, const struct cw_config *config, const char *input,
                  bool is_off_air, struct cw_error *error)
{
    if (!hook->supervisor) {
        struct cw_throttle throttle = {LINE_INTERVAL, LINE_BURST, hook->output_full_at};
        pid_t pid = cw_supervisor_start(config, throttle, &hook->channel);
        hook->supervisor = CW_MAX(pid, 0);
    }
    hook->is_running = hook->supervisor && cw_supervisor_run(hook->channel, input, is_off_air);
    return hook->is_running || cw_fail(error, CW_SYSTEM, "cannot run the hook %s: %s",
                                       config->radio.hook.items[0].text, strerror(errno));
}

bool cw_hook_start(struct cw_hook *hook, const struct cw_config *config, const char *input,
                   struct cw_error *error)
{
    return start(hook, config, input, false, error);
}

bool cw_hook_start_off_air(struct cw_hook *hook, const struct cw_config *config, const char *reason,
                           struct cw_error *error)
{
    struct cw_json_line line;
    struct cw_writer *writer = cw_json_line_open(&line);
    cw_put_text(writer, "node", config->node.id);
    cw_put_text(writer, "event", "off_air");
    cw_put_text(writer, "reason", reason);
    char *input = cw_json_line_close(&line);
    bool is_started = start(hook, config, input, true, error);
    free(input);
    return is_started;
}

int cw_hook_fd(const struct cw_hook *hook)
{
    return hook->supervisor ? hook->channel : -1;
}

/* For a supervisor that is idle, or has exited. */
static void remove_supervisor(struct cw_hook *hook)
{
    kill(hook->supervisor, SIGKILL);
    waitpid(hook->supervisor, NULL, 0);
    close(hook->channel);
    hook->supervisor = 0;
}

static void log_output(struct cw_hook *hook, const struct cw_supervisor_report *report)
{
    cw_time now = cw_clock_now();
    bool is_line = report->kind == CW_SUPERVISOR_LINE;
    hook->output_full_at = report->throttle.full_at;
    hook->dropped_bytes += report->dropped_bytes;
    if (is_line)
        cw_log_info(hook->log, "hook: %s", report->text);
    if (hook->dropped_bytes == 0 || (is_line && now < hook->dropped_logged_at + DROPPED_INTERVAL))
        return;
    cw_log_warning(hook->log, "the hook writes too much: dropped %" PRIu64 " bytes of its output",
                   hook->dropped_bytes);
    hook->dropped_bytes = 0;
    hook->dropped_logged_at = now;
}

static bool has_succeeded(const struct cw_supervisor_report *report, struct cw_error *error)
{
    int code = report->code;
    switch (report->end) {
    case CW_RUN_NOT_STARTED:
        return cw_fail(error, CW_SYSTEM, "cannot run the hook %s: %s", report->text,
                       strerror(code));
    case CW_RUN_TIMED_OUT:
        return cw_fail(error, CW_SYSTEM, "the hook took longer than radio.timeout_s");
    case CW_RUN_DISPLACED:
        return cw_fail(error, CW_SYSTEM, "the hook gave way to --off-air or to another daemon");
    case CW_RUN_OVERLAPPED:
        return cw_fail(error, CW_SYSTEM,
                       "the hook ran, but an earlier run of it could not be ended");
    case CW_RUN_EXITED:
        break;
    }
    if (WIFSIGNALED(code))
        return cw_fail(error, CW_SYSTEM, "the hook was ended by signal %d", WTERMSIG(code));
    return code == 0 ||
           cw_fail(error, CW_SYSTEM, "the hook exited with status %d", WEXITSTATUS(code));
}

enum cw_hook_outcome cw_hook_poll(struct cw_hook *hook, struct cw_error *error)
{
    enum cw_hook_outcome outcome = CW_HOOK_NO_NEWS;
    while (hook->supervisor) {
        struct cw_supervisor_report report;
        ssize_t size = recv(hook->channel, &report, sizeof report, MSG_DONTWAIT);
        if (size < 0 && errno == EAGAIN)
            break;
        if (size != sizeof report) {
            remove_supervisor(hook);
            if (hook->is_running) {
                cw_error_set(error, CW_SYSTEM, "lost track of the hook: its supervisor has gone");
                outcome = CW_HOOK_FAILED;
            }
            hook->is_running = false;
            break;
        }
        log_output(hook, &report);
        if (report.kind == CW_SUPERVISOR_END) {
            outcome = has_succeeded(&report, error) ? CW_HOOK_SUCCEEDED : CW_HOOK_FAILED;
            hook->is_running = false;
        } else if (report.kind == CW_SUPERVISOR_IDLE && !hook->is_running) {
            remove_supervisor(hook);
        }
    }
    return outcome;
}

bool cw_hook_wait(struct cw_hook *hook, struct cw_error *error)
{
    enum cw_hook_outcome outcome = CW_HOOK_NO_NEWS;
    while (hook->is_running) {
        poll(&(struct pollfd){hook->channel, POLLIN, 0}, 1, -1);
        outcome = cw_hook_poll(hook, error);
    }
    return outcome == CW_HOOK_SUCCEEDED;
}

bool cw_hook_off_air(struct cw_hook *hook, const struct cw_config *config, const char *reason,
                     struct cw_error *error)
{
    cw_hook_poll(hook, error); /* the last supervisor may have gone */
    return (cw_hook_start_off_air(hook, config, reason, error) && cw_hook_wait(hook, error)) ||
           cw_wrap(error, "the radio may still be on air");
}

void cw_hook_close(struct cw_hook *hook)
{
    if (!hook->supervisor)
        return;
    shutdown(hook->channel, SHUT_WR);
    if (poll(&(struct pollfd){.fd = hook->channel}, 1, TIME_TO_DIE_MS) > 0) {
        struct cw_error ignored;
        cw_hook_poll(hook, &ignored);
    } else {
        cw_log_warning(hook->log, "a process that the hook started has not ended yet");
        close(hook->channel);
        hook->supervisor = 0;
    }
}
