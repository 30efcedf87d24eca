#include "workbench/sweep/progress.h"

#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "common/diagnostic.h"
#include "common/memory.h"
#include "node/host/clock.h"

#define REDRAW_PERIOD (100 * CW_MILLISECOND)
#define LOG_PERIOD (30 * CW_SECOND)

enum {
    BAR_COLUMNS = 30,
    TEXT_COLUMNS = 44,
};

struct cw_sweep_progress cw_sweep_progress_start(size_t reused, size_t total)
{
    bool is_terminal = isatty(STDERR_FILENO);
    cw_time now = cw_clock_now();
    return (struct cw_sweep_progress){reused,      total, reused,
                                      is_terminal, now,   is_terminal ? now : now + LOG_PERIOD};
}

static struct cw_phrase describe(const struct cw_sweep_progress *progress, cw_time now)
{
    struct cw_phrase line = {0};
    cw_phrase_add(&line, "%zu of %zu runs", progress->done, progress->total);
    if (progress->done == progress->reused || progress->done == progress->total)
        return line;
    double left_s = cw_time_to_s(now - progress->start) *
                    (double)(progress->total - progress->done) /
                    (double)(progress->done - progress->reused);
    if (left_s < 100)
        cw_phrase_add(&line, ", about %.0f s left", left_s + 0.5);
    else if (left_s < 6000)
        cw_phrase_add(&line, ", about %.0f min left", left_s / 60);
    else
        cw_phrase_add(&line, ", about %.1f h left", left_s / 3600);
    return line;
}

static void draw_bar(const struct cw_sweep_progress *progress, const char *text)
{
    struct winsize window = {0};
    ioctl(STDERR_FILENO, TIOCGWINSZ, &window);
    int columns = window.ws_col > 0 ? window.ws_col : 80;
    int width = CW_MAX(CW_MIN(BAR_COLUMNS, columns - TEXT_COLUMNS), 5);
    char bar[BAR_COLUMNS + 1] = "";
    memset(bar, '#', (size_t)width * progress->done / progress->total);
    struct cw_phrase line = {0};
    cw_phrase_add(&line, "[%-*s] %s", width, bar, text);
    fprintf(stderr, "\r%.*s\033[K", columns - 1, line.text);
}

void cw_sweep_progress_show(struct cw_sweep_progress *progress)
{
    cw_time now = cw_clock_now();
    if (now < progress->due)
        return;
    progress->due = now + (progress->is_terminal ? REDRAW_PERIOD : LOG_PERIOD);
    if (progress->is_terminal)
        draw_bar(progress, describe(progress, now).text);
    else
        fprintf(stderr, "%s\n", describe(progress, now).text);
}

void cw_sweep_progress_end(struct cw_sweep_progress *progress)
{
    if (!progress->is_terminal)
        return;
    progress->due = 0;
    cw_sweep_progress_show(progress);
    fputc('\n', stderr);
}
