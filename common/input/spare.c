#include "common/input/spare.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool cw_input_spare(const char *input, const char *option, const char *output,
                    struct cw_error *error)
{
    struct stat written, read;
    if (!input || !output || stat(output, &written) != 0 || !S_ISREG(written.st_mode))
        return true;
    int failed = strcmp(input, "-") == 0 ? fstat(STDIN_FILENO, &read) : stat(input, &read);
    return failed || written.st_dev != read.st_dev || written.st_ino != read.st_ino ||
           cw_fail(error, CW_BAD_INPUT, "%s would replace the input %s; give another name", option,
                   input);
}
