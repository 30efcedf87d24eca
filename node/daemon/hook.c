#include "node/daemon/hook.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "node/daemon/clock.h"
#include "node/daemon/line.h"

#define WAITING_STEP (2 * CW_MILLISECOND)
#define TIME_TO_DIE CW_SECOND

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

/* A process group of its own lets a time-out end whatever it has started. Returns an errno. */
static int spawn(pid_t *pid, const struct cw_radio_config *radio, int input_fd)
{
    char *words[CW_MAX_HOOK_WORDS + 1] = {radio->hook.items[0].text};
    for (size_t i = 1; i < radio->hook.count; i++)
        words[i] = radio->hook.items[i].text;
    sigset_t none, all;
    sigemptyset(&none);
    sigfillset(&all);
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setsigmask(&attributes, &none);
    posix_spawnattr_setsigdefault(&attributes, &all);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP | POSIX_SPAWN_SETSIGMASK |
                                              POSIX_SPAWN_SETSIGDEF);
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, input_fd, STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&files, STDERR_FILENO, STDOUT_FILENO);
    posix_spawn_file_actions_addclosefrom_np(&files, STDERR_FILENO + 1);
    int failure = posix_spawn(pid, words[0], &files, &attributes, words, environ);
    posix_spawn_file_actions_destroy(&files);
    posix_spawnattr_destroy(&attributes);
    return failure;
}

bool cw_hook_start(struct cw_hook *hook, const struct cw_radio_config *radio, const char *input,
                   struct cw_error *error)
{
    /* Unlike a pipe, a file in memory never fills, whether or not the hook reads it. */
    int fd = memfd_create("hook-input", MFD_CLOEXEC);
    size_t size = strlen(input);
    pid_t pid = 0;
    errno = ENOSPC;
    int failure =
        fd >= 0 && pwrite(fd, input, size, 0) == (ssize_t)size ? spawn(&pid, radio, fd) : errno;
    if (fd >= 0)
        close(fd);
    if (failure)
        return cw_fail(error, CW_SYSTEM, "cannot run the hook %s: %s", radio->hook.items[0].text,
                       strerror(failure));
    *hook = (struct cw_hook){pid, cw_clock_now() + cw_time_from_s(radio->timeout_s), false};
    return true;
}

enum cw_hook_outcome cw_hook_poll(struct cw_hook *hook, struct cw_error *error)
{
    int status = 0;
    pid_t ended = waitpid(hook->pid, &status, WNOHANG);
    if (ended == 0 && !hook->is_killed && cw_clock_now() >= hook->kill_at) {
        kill(-hook->pid, SIGKILL);
        hook->is_killed = true;
    }
    if (hook->is_killed)
        cw_error_set(error, CW_SYSTEM, "the hook took longer than radio.timeout_s");
    else if (ended < 0)
        cw_error_set(error, CW_SYSTEM, "lost track of the hook: %s", strerror(errno));
    else if (WIFSIGNALED(status))
        cw_error_set(error, CW_SYSTEM, "the hook was ended by signal %d", WTERMSIG(status));
    else
        cw_error_set(error, CW_SYSTEM, "the hook exited with status %d", WEXITSTATUS(status));
    if (ended == 0)
        return CW_HOOK_RUNNING;
    hook->pid = 0;
    return ended > 0 && status == 0 && !hook->is_killed ? CW_HOOK_SUCCEEDED : CW_HOOK_FAILED;
}

bool cw_hook_wait(struct cw_hook *hook, struct cw_error *error)
{
    struct timespec step = cw_clock_timespec(WAITING_STEP);
    enum cw_hook_outcome outcome;
    while ((outcome = cw_hook_poll(hook, error)) == CW_HOOK_RUNNING &&
           cw_clock_now() < hook->kill_at + TIME_TO_DIE)
        nanosleep(&step, NULL);
    return outcome == CW_HOOK_SUCCEEDED;
}

char *cw_hook_off_air_input(const struct cw_config *config, const char *reason)
{
    struct cw_line line;
    struct cw_writer *writer = cw_line_open(&line);
    cw_put_text(writer, "node", config->node.id);
    cw_put_text(writer, "event", "off_air");
    cw_put_text(writer, "reason", reason);
    return cw_line_close(&line);
}

bool cw_hook_off_air(const struct cw_config *config, const char *reason, struct cw_error *error)
{
    struct cw_hook hook;
    char *input = cw_hook_off_air_input(config, reason);
    bool is_off = cw_hook_start(&hook, &config->radio, input, error) && cw_hook_wait(&hook, error);
    free(input);
    return is_off || cw_wrap(error, "the radio may still be on air");
}
