/* cmocka, after the headers that it needs but does not include. */
#ifndef CW_TESTS_UNIT_H
#define CW_TESTS_UNIT_H

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

/* A test case: TEST(name) { ... }, listed in main as cmocka_unit_test(name). */
#define TEST(name) static void name(void **state __attribute__((unused)))

/* Fails with a message. Unlike cmocka's own checks, analysers know that it does not return. */
#define require(condition, ...)                                                                    \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            fail_msg(__VA_ARGS__);                                                                 \
            abort();                                                                               \
        }                                                                                          \
    } while (0)

#define assert_near(actual, expected, tolerance)                                                   \
    require(fabs((actual) - (expected)) <= (tolerance), "%s is %.17g, not %.17g", #actual,         \
            (double)(actual), (double)(expected))

#define assert_contains(text, part)                                                                \
    require(strstr((text), (part)), "\"%s\" does not contain \"%s\"", (text), (part))

#endif
