/* How one thing about each node changed during a run, such as its links, at a bounded size. */
#ifndef CW_WORKBENCH_REPORT_TRACK_H
#define CW_WORKBENCH_REPORT_TRACK_H

#include "common/json_writer.h"
#include "emulator/run/scene.h"
#include "emulator/run/spool.h"

struct cw_track {
    struct cw_spool *changes;
    cw_track_numbers draft; /* a node, and then the numbers that replace its last */
};

/* `failure` is that of a spool. */
void cw_track_init(struct cw_track *track, struct cw_error *failure);
void cw_track_free(struct cw_track *track);

/* Begins a change, and returns the list to add its numbers to. It is dropped unless it is ended. */
cw_track_numbers *cw_track_begin(struct cw_track *track, uint32_t node);
void cw_track_end(struct cw_track *track, cw_time time);

/* Writes {"changes": [[microseconds, node, numbers...], ...], "moments": null}.
 *
 * If that takes more than `most_numbers`, the changes are cut into equal stretches, and of each
 * only the outcome is written, with the time of its end; "moments" is then how many there are. The
 * state at those times is exact. The last is always written, whatever its size. */
void cw_track_write(struct cw_track *track, size_t nodes, size_t most_numbers,
                    struct cw_writer *writer);

#endif
