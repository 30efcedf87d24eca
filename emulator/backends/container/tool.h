/* The programs that set up a run's namespaces. They only ever run inside those. */
#ifndef CW_EMULATOR_BACKENDS_CONTAINER_TOOL_H
#define CW_EMULATOR_BACKENDS_CONTAINER_TOOL_H

#include "common/output.h"
#include "emulator/backends/container/namespaces.h"

struct cw_tool {
    const char *name, *package;
    const char *script_options[2]; /* that make it read commands from standard input */
    const char *needs;             /* of the machine, to be said if it fails */
    char *path;                    /* once found; the owner frees it */
};

/* Looks on the PATH and in the sbin folders. */
bool cw_tool_find(struct cw_tool *tool, struct cw_error *error);

/* Runs it to its end on a node's network. `words` start with its name, and end in NULL. */
bool cw_tool_run(const struct cw_tool *tool, const struct cw_namespaces *namespaces, uint32_t node,
                 const char *const *words, const char *input, size_t size, struct cw_error *error);

/* Has it carry out a script of one command a line, which is closed and freed. */
bool cw_tool_obey(const struct cw_tool *tool, const struct cw_namespaces *namespaces, uint32_t node,
                  struct cw_memory_file *script, struct cw_error *error);

/* Replaces this process. Returns an exit status if it could not. */
int cw_tool_become(const struct cw_tool *tool, const char *const *words);

#endif
