/* The driver that runs the operator's hook program for each action: with no shell, within a
 * time-out, and under a supervisor that lets none of its processes outlive this one. */
#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "node/drivers/driver.h"
#include "node/drivers/hook/supervisor.h"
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
    SCRIPT_LINE_BYTES = 256, /* as much as Linux reads of "#!" */
};

struct hook {
    struct cw_driver driver;
    bool is_running;
    pid_t supervisor; /* 0 if there is none */
    int channel;      /* to the supervisor */
    cw_time output_full_at;
    uint64_t dropped_bytes; /* of output, and not yet logged */
    cw_time dropped_logged_at;
};

static bool check(const struct cw_config *config, struct cw_error *error)
{
    const char *program = config->radio.hook.items[0].text;
    struct stat status;
    if (stat(program, &status) != 0)
        return cw_fail(
            error, CW_BAD_INPUT,
            "radio.hook: cannot find %s: %s; give its path, with any arguments in a list, as in "
            "[/usr/local/bin/hook, wlan0]",
            program, strerror(errno));
    return (S_ISREG(status.st_mode) && access(program, X_OK) == 0) ||
           cw_fail(error, CW_BAD_INPUT,
                   "radio.hook: %s is not a program that this user may run; see chmod +x", program);
}

/* The daemon's start fails with its first run of the hook. */
static void check_script(const struct cw_log *log, const char *path)
{
    char line[SCRIPT_LINE_BYTES + 1] = {0};
    FILE *file = fopen(path, "rbe");
    if (!file)
        return;
    size_t size = fread(line, 1, SCRIPT_LINE_BYTES, file);
    fclose(file);
    if (strncmp(line, "#!", 2) != 0) {
        if (strlen(line) == size) /* a compiled program has a NUL among its first bytes */
            cw_log_warning(log, "radio.hook: %s must start with a line such as #!/bin/sh", path);
        return;
    }
    char *interpreter = line + 2 + strspn(line + 2, " \t");
    bool has_return = interpreter[strcspn(interpreter, "\r\n")] == '\r';
    interpreter[strcspn(interpreter, " \t\n")] = '\0';
    if (has_return)
        cw_log_warning(log, "radio.hook: %s has Windows line ends, and cannot be run", path);
    else if (access(interpreter, X_OK) != 0)
        cw_log_warning(log, "radio.hook: %s needs %s: %s", path, interpreter, strerror(errno));
}

static void warn(const struct cw_config *config, bool is_thorough, const struct cw_log *log)
{
    if (is_thorough)
        check_script(log, config->radio.hook.items[0].text);
    double needed_s = TIME_TO_NOTICE_S + config->radio.timeout_s;
    if (needed_s >= config->agent.reclaim_after_s)
        cw_log_warning(log,
                       "a node that hangs may stay on air for %g s (%d s for systemd to end it, "
                       "and radio.timeout_s), but rivals take its spectrum after %g s; raise "
                       "agent.reclaim_after_s or lower radio.timeout_s",
                       needed_s, TIME_TO_NOTICE_S, config->agent.reclaim_after_s);
}

/* It frees `input`. */
static bool run(struct hook *hook, char *input, bool is_off_air, struct cw_error *error)
{
    const struct cw_config *config = hook->driver.host->config;
    if (!hook->supervisor) {
        struct cw_throttle throttle = {LINE_INTERVAL, LINE_BURST, hook->output_full_at};
        pid_t pid = cw_supervisor_start(config, throttle, &hook->channel);
        hook->supervisor = CW_MAX(pid, 0);
    }
    hook->is_running = hook->supervisor && cw_supervisor_run(hook->channel, input, is_off_air);
    if (!hook->is_running)
        cw_error_set(error, CW_SYSTEM, "cannot run the hook %s: %s",
                     config->radio.hook.items[0].text, strerror(errno));
    free(input);
    return hook->is_running;
}

static bool start(struct cw_driver *driver, const struct cw_event *event, cw_time now,
                  struct cw_error *error)
{
    return run((struct hook *)driver, cw_event_line(event, driver->host->config->node.id, now),
               false, error);
}

static bool start_off_air(struct cw_driver *driver, const char *reason, struct cw_error *error)
{
    struct cw_json_line line;
    struct cw_writer *writer = cw_json_line_open(&line);
    cw_put_text(writer, "node", driver->host->config->node.id);
    cw_put_text(writer, "event", "off_air");
    cw_put_text(writer, "reason", reason);
    return run((struct hook *)driver, cw_json_line_close(&line), true, error);
}

static int channel_of(const struct cw_driver *driver)
{
    const struct hook *hook = (const struct hook *)driver;
    return hook->supervisor ? hook->channel : -1;
}

/* For a supervisor that is idle, or has exited. */
static void remove_supervisor(struct hook *hook)
{
    kill(hook->supervisor, SIGKILL);
    waitpid(hook->supervisor, NULL, 0);
    close(hook->channel);
    hook->supervisor = 0;
}

static void log_output(struct hook *hook, const struct cw_supervisor_report *report)
{
    cw_time now = cw_clock_now();
    bool is_line = report->kind == CW_SUPERVISOR_LINE;
    hook->output_full_at = report->throttle.full_at;
    hook->dropped_bytes += report->dropped_bytes;
    if (is_line)
        cw_log_info(hook->driver.host->log, "hook: %s", report->text);
    if (hook->dropped_bytes == 0 || (is_line && now < hook->dropped_logged_at + DROPPED_INTERVAL))
        return;
    cw_log_warning(hook->driver.host->log,
                   "the hook writes too much: dropped %" PRIu64 " bytes of its output",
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

static enum cw_driver_outcome read_reports(struct cw_driver *driver, struct cw_error *error)
{
    struct hook *hook = (struct hook *)driver;
    enum cw_driver_outcome outcome = CW_DRIVER_NO_NEWS;
    while (hook->supervisor) {
        struct cw_supervisor_report report;
        ssize_t size = recv(hook->channel, &report, sizeof report, MSG_DONTWAIT);
        if (size < 0 && errno == EAGAIN)
            break;
        if (size != sizeof report) {
            remove_supervisor(hook);
            if (hook->is_running) {
                cw_error_set(error, CW_SYSTEM, "lost track of the hook: its supervisor has gone");
                outcome = CW_DRIVER_FAILED;
            }
            hook->is_running = false;
            break;
        }
        log_output(hook, &report);
        if (report.kind == CW_SUPERVISOR_END) {
            outcome = has_succeeded(&report, error) ? CW_DRIVER_SUCCEEDED : CW_DRIVER_FAILED;
            hook->is_running = false;
        } else if (report.kind == CW_SUPERVISOR_IDLE && !hook->is_running) {
            remove_supervisor(hook);
        }
    }
    return outcome;
}

static void end_processes(struct cw_driver *driver)
{
    struct hook *hook = (struct hook *)driver;
    if (!hook->supervisor)
        return;
    shutdown(hook->channel, SHUT_WR);
    if (poll(&(struct pollfd){.fd = hook->channel}, 1, TIME_TO_DIE_MS) > 0) {
        struct cw_error ignored;
        read_reports(driver, &ignored);
    } else {
        cw_log_warning(hook->driver.host->log, "a process that the hook started has not ended yet");
        close(hook->channel);
        hook->supervisor = 0;
    }
}

/* It may wait for another run, run the hook, and wait for that to die. */
static cw_time off_air_limit(const struct cw_config *config)
{
    return 3 * cw_supervisor_patience(&config->radio);
}

const struct cw_driver_ops cw_hook_driver = {
    .size = sizeof(struct hook),
    .is_wanted = cw_config_drives_radio,
    .check = check,
    .warn = warn,
    .close = end_processes,
    .fd = channel_of,
    .start = start,
    .start_off_air = start_off_air,
    .poll = read_reports,
    .off_air_limit = off_air_limit,
};
