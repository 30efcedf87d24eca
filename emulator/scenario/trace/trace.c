#include "emulator/scenario/trace/trace.h"

#include <string.h>

#include "common/input/text.h"
#include "emulator/scenario/trace/builder.h"

/* The content decides, since a pipe has no name. */
static bool read_any(struct cw_trace_builder *builder, const char *text, struct cw_error *error)
{
    if (text[strspn(text, " \t\r\n")] == '<')
        return cw_trace_read_gpx(builder, text, error);
    if (cw_trace_is_ns2(text))
        return cw_trace_read_ns2(builder, text, error);
    return cw_trace_read_csv(builder, text, error);
}

static bool check_some_fix(const struct cw_trace_builder *builder, struct cw_error *error)
{
    const struct cw_trace *trace = builder->trace;
    if (trace->fixes.count > 0)
        return true;
    return cw_fail(error, CW_BAD_INPUT, "%s: there are no fixes%s", builder->name,
                   trace->untimed    ? ", because no point has a time"
                   : trace->unplaced ? ", because no row has a position"
                                     : "");
}

bool cw_trace_read(const char *path, const struct cw_trace_options *options, struct cw_trace *trace,
                   struct cw_error *error)
{
    static const struct cw_trace_options defaults = {0};
    *trace = (struct cw_trace){0};
    struct cw_text text;
    if (!cw_text_read(path, CW_TRACE_MAX_BYTES, &text, error))
        return false;
    struct cw_trace_builder builder = {
        .name = cw_text_name(path), .options = options ? options : &defaults, .trace = trace};
    bool done = read_any(&builder, text.data, error) && check_some_fix(&builder, error);
    free(text.data);
    cw_index_free(&builder.user_index);
    cw_index_free(&builder.cell_index);
    if (done)
        cw_trace_builder_finish(&builder);
    else
        cw_trace_free(trace);
    return done;
}

void cw_trace_free(struct cw_trace *trace)
{
    free(trace->fixes.items);
    cw_trace_ids_free(&trace->users);
    cw_trace_ids_free(&trace->cells);
    *trace = (struct cw_trace){0};
}

static void warn_of_left_out(size_t count, const char *lacking, const char *name, FILE *stream)
{
    if (count > 0)
        fprintf(stream, "warning: %s: left out %zu record%s without a %s\n", name, count,
                count == 1 ? "" : "s", lacking);
}

void cw_trace_warn(const struct cw_trace *trace, const char *path, FILE *stream)
{
    const char *name = cw_text_name(path);
    warn_of_left_out(trace->unplaced, "position", name, stream);
    warn_of_left_out(trace->untimed, "time", name, stream);
    if (trace->lacks_user_column)
        fprintf(stream, "warning: %s: no column is named user or id, so all is one user's\n", name);
}
