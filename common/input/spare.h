/* Keeps a command from writing over what it reads. */
#ifndef CW_COMMON_INPUT_SPARE_H
#define CW_COMMON_INPUT_SPARE_H

#include "common/error.h"

/* Fails if `output`, which `option` named, is the file `input` under any name or link. The input
 * "-" is standard input. Either path may be NULL. */
bool cw_input_spare(const char *input, const char *option, const char *output,
                    struct cw_error *error);

#endif
