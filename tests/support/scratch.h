/* Files for a test, in a folder that goes when the test program ends. */
#ifndef CW_TESTS_SCRATCH_H
#define CW_TESTS_SCRATCH_H

#include <stddef.h>

/* The paths live as long as the program. */
const char *scratch_path(const char *name);
const char *scratch_file(const char *name, const void *data, size_t size);

#endif
