/* Collects the fixes that the readers of each format find. For use inside this folder. */
#ifndef CW_EMULATOR_SCENARIO_TRACE_BUILDER_H
#define CW_EMULATOR_SCENARIO_TRACE_BUILDER_H

#include "emulator/scenario/trace/trace.h"

/* The user of a file that names none. */
#define CW_TRACE_DEFAULT_USER "0"

struct cw_trace_builder {
    const char *name; /* of the file, for errors */
    const struct cw_trace_options *options;
    struct cw_trace *trace; /* its fixes are in the file's order */
    struct cw_index user_index, cell_index;
    bool in_degrees; /* then a fix's x_m is its longitude, and y_m its latitude */
};

/* The errors of these two leave the file and line to the caller. */
bool cw_trace_builder_add(struct cw_trace_builder *builder, struct cw_fix fix,
                          struct cw_error *error);

/* Finds `id` in `ids`, adding it if it is new. */
bool cw_trace_ids_intern(cw_trace_ids *ids, struct cw_index *index, const char *id,
                         uint32_t *position, struct cw_error *error);

/* Sorts the fixes, numbers the ids in that order, and turns degrees into metres. */
void cw_trace_builder_finish(struct cw_trace_builder *builder);

void cw_trace_ids_free(cw_trace_ids *ids);

/* The formats. `text` is UTF-8. */
bool cw_trace_read_csv(struct cw_trace_builder *builder, const char *text, struct cw_error *error);
bool cw_trace_read_gpx(struct cw_trace_builder *builder, const char *text, struct cw_error *error);
bool cw_trace_read_ns2(struct cw_trace_builder *builder, const char *text, struct cw_error *error);

/* Whether some line is an ns-2 command that places or moves a node. */
bool cw_trace_is_ns2(const char *text);

#endif
