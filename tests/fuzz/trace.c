/* A byte of options, then a trace in any format. What is accepted keeps the promises of trace.h,
 * and reads back from plain CSV. The same bytes are then tried as its relays. */
#include "emulator/scenario/trace/trace.h"

#include "tests/fuzz/reader.h"

/* A few bytes of ns-2 can ask for millions of fixes, which is slow but right. */
static bool is_laborious(struct cw_bytes file)
{
    char *text = cw_alloc(file.size + 1, 1);
    size_t size = 0;
    for (size_t i = 0; i < file.size; i++)
        if (file.data[i] && !strchr("\"{}'", file.data[i]))
            text[size++] = (char)file.data[i];
    bool found = false;
    for (const char *at = text; strchr(text, '$') && (at = strstr(at, "at")); at++)
        found |= strtod(at + 2, NULL) > 2000;
    free(text);
    return found;
}

static void check_ids(const cw_trace_ids *ids)
{
    for (size_t i = 0; i < ids->count; i++) {
        const char *id = ids->items[i];
        assert_in_range(strlen(id), 1, CW_TRACE_MAX_ID_BYTES);
        assert_true(fuzz_is_utf8(id, strlen(id)));
        for (size_t j = 0; j < i; j++)
            assert_string_not_equal(id, ids->items[j]);
    }
}

static void check_fixes(const struct cw_trace *trace)
{
    size_t users = 0, cells = 0;
    assert_true(trace->fixes.count > 0);
    for (size_t i = 0; i < trace->fixes.count; i++) {
        const struct cw_fix *fix = &trace->fixes.items[i];
        assert_true(fabs(fix->time_s) <= CW_TRACE_MAX_TIME_S && cw_point_is_valid(fix->at));
        assert_true(i == 0 || fix[-1].time_s <= fix->time_s);
        assert_true(fix->user <= users && (fix->cell == CW_NONE || fix->cell <= cells));
        users += fix->user == users;
        cells += fix->cell == cells;
    }
    assert_int_equal(users, trace->users.count);
    assert_int_equal(cells, trace->cells.count);
}

static void check_written_back(const struct cw_trace *trace)
{
    struct cw_memory_file file;
    FILE *stream = cw_memory_file_open(&file);
    size_t count = CW_MIN(trace->fixes.count, 50);
    fputs("user,time_s,x_m,y_m\n", stream);
    for (const struct cw_fix *fix = trace->fixes.items; fix < trace->fixes.items + count; fix++)
        fprintf(stream, "%u,%.17e,%.17e,%.17e\n", fix->user, fix->time_s, fix->at.x_m, fix->at.y_m);
    char *text = cw_memory_file_close(&file);
    struct cw_trace again;
    struct cw_error error;
    require(cw_trace_read(fuzz_file((struct cw_bytes){(uint8_t *)text, file.size}), NULL, &again,
                          &error),
            "%s", error.message);
    assert_int_equal(again.fixes.count, count);
    for (size_t i = 0; i < count; i++) {
        const struct cw_fix *a = &trace->fixes.items[i], *b = &again.fixes.items[i];
        assert_true(a->user == b->user && a->time_s == b->time_s && cw_point_equal(a->at, b->at));
    }
    cw_trace_free(&again);
    free(text);
}

static void check_relays(const char *path, const struct cw_trace *trace)
{
    struct cw_trace_relays relays;
    struct cw_error error;
    if (!cw_trace_relays_read(path, trace, &relays, &error)) {
        fuzz_check_refusal(&error);
        return;
    }
    check_ids(&relays.ids);
    assert_int_equal(relays.places.count, relays.ids.count);
    for (size_t i = 0; i < relays.places.count; i++)
        assert_true(cw_point_is_valid(relays.places.items[i]));
    cw_trace_relays_free(&relays);
}

static void run(struct cw_bytes input)
{
    uint8_t choices = fuzz_take(&input);
    struct cw_trace_options options = {.only_turns = choices & 1,
                                       .only_intervals = choices & 2,
                                       .projection = {choices & 4, {51.9, -8.5}},
                                       .date_order = (choices >> 4) % 3};
    struct cw_trace trace;
    struct cw_error error;
    if (is_laborious(input))
        return;
    const char *path = fuzz_file(input);
    if (!cw_trace_read(path, &options, &trace, &error)) {
        fuzz_check_refusal(&error);
        return;
    }
    check_ids(&trace.users);
    check_ids(&trace.cells);
    check_fixes(&trace);
    check_relays(path, &trace);
    check_written_back(&trace);
    cw_trace_free(&trace);
}

const struct fuzz_target fuzz_trace = {"trace", run, NULL};
