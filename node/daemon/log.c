#include "node/daemon/log.h"

#include <stdarg.h>
#include <stdio.h>

static void write_line(const struct cw_log *log, const char *level, const char *format,
                       va_list arguments) CW_PRINTF(3, 0);

static void write_line(const struct cw_log *log, const char *level, const char *format,
                       va_list arguments)
{
    char text[2048];
    vsnprintf(text, sizeof text, format, arguments);
    fprintf(stderr, "cellweaved %s: %s%s\n", log->id, level, text);
}

void cw_log_info(const struct cw_log *log, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!log->is_quiet)
        write_line(log, "", format, arguments);
    va_end(arguments);
}

void cw_log_warning(const struct cw_log *log, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    write_line(log, "warning: ", format, arguments);
    va_end(arguments);
}
