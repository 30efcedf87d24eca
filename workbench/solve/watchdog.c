#include "workbench/solve/watchdog.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

#include "common/memory.h"
#include "node/host/clock.h"

static struct cw_watchdog_refusal last_words;
static timer_t limit_timer, margin_timer;
static volatile sig_atomic_t is_watching, is_past_limit;

static void say(int descriptor, const char *text)
{
    for (ssize_t written; *text && (written = write(descriptor, text, strlen(text))) > 0;)
        text += written;
}

/* The first signal is the limit. The next is the end of the margin or of the wait. */
static void on_timer(int signal_number)
{
    (void)signal_number;
    if (!is_watching)
        return;
    if (!is_past_limit) {
        int saved = errno;
        is_past_limit = true;
        timer_settime(margin_timer, 0, &(struct itimerspec){.it_value = {CW_WATCHDOG_MARGIN_S}},
                      NULL);
        errno = saved;
        return;
    }
    for (size_t i = 0; i < CW_COUNT(last_words.drafts); i++)
        if (last_words.drafts[i])
            unlink(last_words.drafts[i]);
    say(STDOUT_FILENO, last_words.out);
    say(STDERR_FILENO, last_words.err);
    _exit(CW_NO_ANSWER);
}

static bool make_timer(clockid_t clock, timer_t *timer)
{
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGALRM};
    return timer_create(clock, &event, timer) == 0;
}

bool cw_watchdog_start(cw_time limit, struct cw_watchdog_refusal refusal, struct cw_error *error)
{
    struct sigaction action = {.sa_handler = on_timer, .sa_flags = SA_RESTART};
    struct itimerspec times = {.it_value = cw_clock_timespec(limit),
                               .it_interval = {CW_WATCHDOG_WAIT_S}};
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGALRM);
    last_words = refusal;
    is_past_limit = false;
    is_watching = sigaction(SIGALRM, &action, NULL) == 0 &&
                  sigprocmask(SIG_UNBLOCK, &signals, NULL) == 0 &&
                  make_timer(CLOCK_PROCESS_CPUTIME_ID, &margin_timer) &&
                  make_timer(CLOCK_MONOTONIC, &limit_timer);
    return (is_watching && timer_settime(limit_timer, TIMER_ABSTIME, &times, NULL) == 0) ||
           cw_fail(error, CW_SYSTEM, "cannot set a timer for --time-limit: %s", strerror(errno));
}

void cw_watchdog_stop(void)
{
    if (!is_watching)
        return;
    is_watching = false;
    timer_delete(limit_timer);
    timer_delete(margin_timer);
}
