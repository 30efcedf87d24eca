#include "node/daemon/log.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <syslog.h>
#include <unistd.h>

/* The variable is inherited by processes whose standard error goes elsewhere. */
bool cw_log_goes_to_journal(void)
{
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat status;
    if (!stream || fstat(STDERR_FILENO, &status) != 0)
        return false;
    char own[48];
    snprintf(own, sizeof own, "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
    return strcmp(stream, own) == 0;
}

static void write_line(const struct cw_log *log, int priority, const char *format,
                       va_list arguments) CW_PRINTF(3, 0);

static void write_line(const struct cw_log *log, int priority, const char *format,
                       va_list arguments)
{
    char text[2048];
    vsnprintf(text, sizeof text, format, arguments);
    for (char *at = text; *at; at++)
        if ((unsigned char)*at < ' ')
            *at = '?';
    if (log->is_journal)
        fprintf(stderr, "<%d>%s\n", priority, text);
    else
        fprintf(stderr, "cellweaved%s%s: %s%s\n", log->id ? " " : "", log->id ? log->id : "",
                priority == LOG_WARNING ? "warning: " : "", text);
}

void cw_log_info(const struct cw_log *log, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!log->is_quiet)
        write_line(log, LOG_INFO, format, arguments);
    va_end(arguments);
}

void cw_log_warning(const struct cw_log *log, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    write_line(log, LOG_WARNING, format, arguments);
    va_end(arguments);
}

void cw_log_error(const struct cw_log *log, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    write_line(log, LOG_ERR, format, arguments);
    va_end(arguments);
}
