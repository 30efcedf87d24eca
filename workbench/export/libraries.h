/* The files that a program needs in order to start. They are read from its ELF headers, and not
 * asked of the loader, so the program may be for another processor. */
#ifndef CW_WORKBENCH_EXPORT_LIBRARIES_H
#define CW_WORKBENCH_EXPORT_LIBRARIES_H

#include "common/error.h"
#include "common/memory.h"

struct cw_platform {
    uint16_t machine;                   /* as ELF numbers it */
    const char *architecture, *variant; /* as OCI names them; the variant may be NULL */
    const char *triplet;
};

struct cw_needed_file {
    char *path;   /* absolute, on the target */
    char *source; /* on this machine */
};

/* Set `sysroot`, which is "" for this machine, and leave the rest zero. */
struct cw_libraries {
    const char *sysroot;
    const struct cw_platform *platform; /* of the first program */
    CW_LIST(struct cw_needed_file) files;
};

/* Adds the program at `source` as `path`, with its loader and all its libraries. */
bool cw_libraries_add_program(struct cw_libraries *libraries, const char *source, const char *path,
                              struct cw_error *error);
void cw_libraries_free(struct cw_libraries *libraries);

#endif
