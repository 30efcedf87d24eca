/* Writes ustar archives that depend on nothing but their content: every time stamp is 0. */
#ifndef CW_WORKBENCH_EXPORT_TAR_H
#define CW_WORKBENCH_EXPORT_TAR_H

#include <stdio.h>

#include "common/memory.h"

enum {
    CW_TAR_MAX_NAME = 100
};

struct cw_tar_entry {
    const char *name; /* relative, and short enough; a folder's ends in a slash */
    unsigned mode, owner;
    struct cw_bytes content; /* under 4 GiB */
};

void cw_tar_add(FILE *stream, struct cw_tar_entry entry);
void cw_tar_end(FILE *stream);

#endif
