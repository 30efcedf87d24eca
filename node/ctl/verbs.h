/* The commands of cellweavectl, and the request that each stands for. */
#ifndef CW_NODE_CTL_VERBS_H
#define CW_NODE_CTL_VERBS_H

#include <stdio.h>

#include "common/error.h"

void cw_verbs_describe(FILE *stream);

/* The request for a command and its arguments, which the caller frees. NULL on failure. */
char *cw_verbs_request(char *const *words, size_t count, struct cw_error *error);

#endif
