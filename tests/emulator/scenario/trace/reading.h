/* Reading a trace from a test's own text. */
#ifndef CW_TESTS_EMULATOR_SCENARIO_TRACE_READING_H
#define CW_TESTS_EMULATOR_SCENARIO_TRACE_READING_H

#include "emulator/scenario/trace/trace.h"
#include "tests/support/scratch.h"
#include "tests/support/unit.h"

static inline const char *trace_file(const char *text)
{
    return scratch_file("trace", text, strlen(text));
}

static inline struct cw_trace read_trace(const char *text, const struct cw_trace_options *options)
{
    struct cw_trace trace;
    struct cw_error error;
    require(cw_trace_read(trace_file(text), options, &trace, &error), "%s for %s", error.message,
            text);
    return trace;
}

/* Each case is a text and a part of its error. */
static inline void expect_refusals(const char *const cases[][2], size_t count)
{
    for (size_t i = 0; i < count; i++) {
        struct cw_trace trace;
        struct cw_error error;
        require(!cw_trace_read(trace_file(cases[i][0]), NULL, &trace, &error), "accepted %s",
                cases[i][0]);
        assert_int_equal(error.status, CW_BAD_INPUT);
        assert_contains(error.message, cases[i][1]);
    }
}

static inline void expect_fix(const struct cw_trace *trace, size_t index, const char *user,
                              double time_s, double x_m, double y_m)
{
    require(index < trace->fixes.count, "there is no fix %zu", index);
    const struct cw_fix *fix = &trace->fixes.items[index];
    assert_string_equal(trace->users.items[fix->user], user);
    assert_near(fix->time_s, time_s, 1e-6);
    assert_near(fix->at.x_m, x_m, 0.01);
    assert_near(fix->at.y_m, y_m, 0.01);
}

#endif
