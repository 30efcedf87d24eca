/* A trace while it is being read: what the formats share. For use inside emulator/scenario/trace.
 */
#ifndef CW_EMULATOR_SCENARIO_TRACE_READER_H
#define CW_EMULATOR_SCENARIO_TRACE_READER_H

#include "emulator/scenario/trace/trace.h"

/* The user of a file that names none. */
#define CW_DRAFT_LONE_USER "0"

struct cw_draft {
    const char *name; /* of the file, for errors */
    const struct cw_trace_options *options;
    struct cw_trace *trace; /* its fixes are in the file's order */
    struct cw_index user_index, cell_index;
    bool in_degrees; /* then a fix's x_m is its longitude, and y_m its latitude */
};

/* The errors of these two leave the file and line to the caller. */
bool cw_draft_add(struct cw_draft *draft, struct cw_fix fix, struct cw_error *error);

/* Finds `id` in `ids`, adding it if it is new. */
bool cw_draft_intern(cw_trace_ids *ids, struct cw_index *index, const char *id, uint32_t *position,
                     struct cw_error *error);

/* Sorts the fixes, numbers the ids in that order, and turns degrees into metres. */
void cw_draft_finish(struct cw_draft *draft);

void cw_trace_ids_free(cw_trace_ids *ids);

/* The formats. `text` is UTF-8. */
bool cw_draft_read_csv(struct cw_draft *draft, const char *text, struct cw_error *error);
bool cw_draft_read_gpx(struct cw_draft *draft, const char *text, struct cw_error *error);
bool cw_draft_read_ns2(struct cw_draft *draft, const char *text, struct cw_error *error);

/* Whether some line is an ns-2 command that places or moves a node. */
bool cw_draft_is_ns2(const char *text);

#endif
