/* cellweave predict */
#include <string.h>

#include "common/diagnostic.h"
#include "common/json.h"
#include "common/number.h"
#include "common/output.h"
#include "workbench/cli/command.h"
#include "workbench/predict/layout.h"
#include "workbench/predict/score.h"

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

static void write_row(const struct cw_layout *layout, size_t fix, uint64_t next, FILE *stream)
{
    const struct cw_trace *trace = layout->trace;
    char room[CW_GRID_NAME_SIZE];
    write_text(trace->users.items[trace->fixes.items[fix].user], ',', stream);
    write_time(trace->fixes.items[fix].time_s, stream);
    write_text(cw_layout_name(layout, layout->serving[fix], room), ',', stream);
    write_text(cw_layout_name(layout, next, room), '\n', stream);
}

static const char *const summaries[CW_GUESSERS] = {
    [CW_GUESSER_HSMM] = "the agents' own predictor; the default",
    [CW_GUESSER_ORDER_1] = "the user's most frequent next relay from this one",
    [CW_GUESSER_ORDER_2] = "the same after the last two relays, falling back on markov1",
    [CW_GUESSER_LINE] = "straight-line extrapolation",
};

static void print_algorithms(FILE *stream)
{
    fputs("\nTRACE has the columns user,time_s,x_m,y_m. With neither --grid nor --relays, its\n"
          "cell column names the relays. Every algorithm is scored, and one is written:\n",
          stream);
    for (size_t i = 0; i < CW_GUESSERS; i++)
        fprintf(stream, "  %-8s %s\n", cw_guesser_names[i], summaries[i]);
}

static bool read_algorithm(const char *name, enum cw_guesser *guesser, struct cw_error *error)
{
    struct cw_name_table table = {CW_ROWS(cw_guesser_names), .count = CW_GUESSERS};
    const char *const *row = cw_name_table_find(table, name, "there is no algorithm", error);
    if (row)
        *guesser = (enum cw_guesser)(row - cw_guesser_names);
    return row;
}

static bool read_layout(const struct cw_arguments *arguments, struct cw_layout *layout,
                        struct cw_error *error)
{
    const char *grid = cw_arguments_value(arguments, "--grid");
    layout->by_cell = cw_arguments_value(arguments, "--cells") ||
                      (!grid && !cw_arguments_value(arguments, "--relays"));
    if (!grid)
        return true;
    if (cw_arguments_value(arguments, "--relays") || cw_arguments_value(arguments, "--cells"))
        return cw_fail(error, CW_BAD_INPUT, "--grid makes its own relays; leave out it or %s",
                       cw_arguments_value(arguments, "--cells") ? "--cells" : "--relays");
    if (strchr(grid, ',') || cw_number_parse(grid, '.', &layout->grid_m) != CW_NUMBER_OK ||
        layout->grid_m < CW_MIN_GRID_M || layout->grid_m > CW_MAX_COORDINATE_M)
        return cw_fail(error, CW_BAD_INPUT,
                       "--grid is '%s'; give metres from 1 to 1e9, such as 500", grid);
    return true;
}

static bool read_date_order(const char *name, enum cw_date_order *order, struct cw_error *error)
{
    if (!name || strcmp(name, "auto") == 0)
        *order = CW_DATES_AUTO;
    else if (strcmp(name, "day-first") == 0)
        *order = CW_DATES_DAY_FIRST;
    else if (strcmp(name, "month-first") == 0)
        *order = CW_DATES_MONTH_FIRST;
    else
        return cw_fail(error, CW_BAD_INPUT, "--date-order is '%s'; give day-first or month-first",
                       name);
    return true;
}

static json_t *play(const struct cw_layout *layout, enum cw_guesser written, FILE *stream)
{
    CW_SCRATCH struct cw_outcome *outcomes = cw_outcomes_new(layout);
    struct cw_replay *replay = cw_replay_new(layout);
    CW_SCOPED(cw_score) score = {0};
    if (stream)
        fputs("user,time_s,relay,next_relay\n", stream);
    for (struct cw_replay_row row; cw_replay_next(replay, &row);) {
        cw_score_add(&score, &row, outcomes[row.fix]);
        if (stream)
            write_row(layout, row.fix, row.guesses[written].relay, stream);
    }
    json_t *section = json_pack("{sssIsIsI}", "algorithm", cw_guesser_names[written], "fixes",
                                (json_int_t)layout->trace->fixes.count, "users",
                                (json_int_t)layout->trace->users.count, "relays",
                                (json_int_t)cw_replay_relay_count(replay));
    cw_score_to_json(&score, section);
    cw_replay_free(replay);
    return section;
}

static void print_figure(const json_t *object, const char *key, double scale, const char *unit)
{
    if (json_is_number(json_object_get(object, key)))
        printf(" %*.1f%s", 12 - (int)strlen(unit), scale * cw_json_number(object, key), unit);
    else
        printf(" %12s", "-");
}

static void print_section(const json_t *section)
{
    printf("fixes %.0f, users %.0f, relays %.0f, handovers %.0f\n\n",
           cw_json_number(section, "fixes"), cw_json_number(section, "users"),
           cw_json_number(section, "relays"), cw_json_number(section, "handovers"));
    printf("%-9s %12s %12s %12s\n", "algorithm", "hit rate", "at all fixes", "time error");
    for (size_t i = 0; i < CW_GUESSERS; i++) {
        const json_t *tally =
            json_object_get(json_object_get(section, "algorithms"), cw_guesser_names[i]);
        printf("%-9s", cw_guesser_names[i]);
        print_figure(tally, "hit_rate", 100, "%");
        print_figure(tally, "all_fixes_hit_rate", 100, "%");
        print_figure(tally, "median_time_error_s", 1, " s");
        putchar('\n');
    }
    if (json_is_number(json_object_get(section, "calibration_error")))
        printf("\nhsmm's probabilities are off by %.1f points on average\n",
               100 * cw_json_number(section, "calibration_error"));
}

static bool report(struct cw_layout *layout, enum cw_guesser written, const char *const *flags,
                   struct cw_error *error)
{
    struct cw_output output = {0};
    if (flags[CW_FLAG_OUT] && !cw_output_open(&output, flags[CW_FLAG_OUT], 0666, error))
        return false;
    cw_layout_open(layout);
    json_t *section = play(layout, written, output.stream);
    cw_layout_close(layout);
    json_auto_t *result = json_pack("{siso}", "format", CW_RESULT_FORMAT, "prediction", section);
    bool done = !flags[CW_FLAG_OUT] || cw_output_finish(&output, 1, error);
    if (done && flags[CW_FLAG_JSON])
        cw_json_print(result, stdout);
    else if (done)
        print_section(section);
    return done;
}

static bool predict(const struct cw_arguments *arguments, struct cw_error *error)
{
    const char *const *flags = arguments->flags;
    const char *path = arguments->operands.items[0],
               *relays_path = cw_arguments_value(arguments, "--relays");
    struct cw_trace trace;
    struct cw_trace_relays relays = {0};
    struct cw_layout layout = {.trace = &trace, .relays = relays_path ? &relays : NULL};
    struct cw_trace_options options = {0};
    enum cw_guesser written;
    if (!read_algorithm(flags[CW_FLAG_ALGORITHM], &written, error) ||
        !read_date_order(cw_arguments_value(arguments, "--date-order"), &options.date_order,
                         error) ||
        !read_layout(arguments, &layout, error) ||
        !cw_output_check_not_input(path, "--out", flags[CW_FLAG_OUT], error) ||
        !cw_output_check_not_input(relays_path, "--out", flags[CW_FLAG_OUT], error) ||
        !cw_trace_read(path, &options, &trace, error))
        return false;
    cw_trace_warn(&trace, path, stderr);
    bool done = !relays_path || cw_trace_relays_read(relays_path, &trace, &relays, error);
    if (done && layout.by_cell && trace.cells.count == 0)
        done =
            cw_fail(error, CW_BAD_INPUT, "%s names no cells; give --grid METRES or --relays FILE%s",
                    path, cw_arguments_value(arguments, "--cells") ? " without --cells" : "");
    done = done && report(&layout, written, flags, error);
    cw_trace_relays_free(&relays);
    cw_trace_free(&trace);
    return done;
}

static const struct cw_option options[] = {
    {"--grid", "METRES", "relays stand on a square grid this far apart"},
    {"--relays", "FILE", "relays stand where this CSV of id,x_m,y_m says"},
    {"--cells", NULL, "the cell column, not distance, says who serves a fix"},
    {"--date-order", "ORDER", "day-first or month-first, as in 01/02/2024"},
    {0},
};

const struct cw_command cw_command_predict = {
    .name = "predict",
    .operands = "TRACE",
    .operand_count = 1,
    .flags = CW_TAKES(ALGORITHM) | CW_TAKES(OUT) | CW_TAKES(JSON),
    .options = options,
    .summary = "Predict each user's next relay along a movement trace",
    .example = "cellweave predict examples/commuters.csv --grid 500 --out next.csv",
    .print_more_help = print_algorithms,
    .run = predict,
};
