/* One error type for the whole project. A function that can fail returns false (or NULL) and
 * fills in the caller's error; callers add context as it rises. */
#ifndef CW_COMMON_ERROR_H
#define CW_COMMON_ERROR_H

#include <stdbool.h>

#define CW_PRINTF(format_index, first) __attribute__((format(printf, format_index, first)))

/* The values are the programs' exit statuses. */
enum cw_status {
    CW_OK = 0,
    CW_NO_ANSWER = 1, /* not converged, or infeasible */
    CW_BAD_INPUT = 2,
    CW_SYSTEM = 3, /* the machine failed us */
};

struct cw_error {
    enum cw_status status;
    char message[1024];
};

void cw_error_set(struct cw_error *error, enum cw_status status, const char *format, ...)
    CW_PRINTF(3, 4);

/* Puts "context: " before the message. */
void cw_error_prefix(struct cw_error *error, const char *format, ...) CW_PRINTF(2, 3);

/* These are false, for `return cw_fail(...)`. They are macros so that analysers can see that. */
#define cw_fail(error, status, ...) (cw_error_set((error), (status), __VA_ARGS__), false)
#define cw_wrap(error, ...) (cw_error_prefix((error), __VA_ARGS__), false)

#endif
