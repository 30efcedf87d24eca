#include "workbench/predict/rows.h"

#include "common/output.h"

static void write_text(const char *text, char end, FILE *stream)
{
    cw_output_csv_text(text, false, stream);
    fputc(end, stream);
}

/* In the fewest digits that read back as the same number. */
static void write_time(double time_s, FILE *stream)
{
    char text[32];
    for (int digits = 15; digits <= 17; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, time_s);
        if (strtod(text, NULL) == time_s)
            break;
    }
    fprintf(stream, "%s,", text);
}

void cw_rows_write_header(FILE *stream)
{
    fputs("user,time_s,relay,next_relay\n", stream);
}

void cw_rows_write(const struct cw_layout *layout, size_t fix, uint64_t next, FILE *stream)
{
    const struct cw_trace *trace = layout->trace;
    char room[CW_GRID_NAME_SIZE];
    write_text(trace->users.items[trace->fixes.items[fix].user], ',', stream);
    write_time(trace->fixes.items[fix].time_s, stream);
    write_text(cw_layout_name(layout, layout->serving[fix], room), ',', stream);
    write_text(cw_layout_name(layout, next, room), '\n', stream);
}
