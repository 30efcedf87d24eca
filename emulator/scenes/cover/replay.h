/* The course of a run, for its report, at a size that does not grow with its length. */
#ifndef CW_EMULATOR_SCENES_COVER_REPLAY_H
#define CW_EMULATOR_SCENES_COVER_REPLAY_H

#include "emulator/scenes/cover/ground.h"

/* At most `most` rows, evenly spread: whenever it is full, every other row goes. */
struct cw_thinned {
    json_t *rows;
    size_t most, stride, offered;
};

struct cw_thinned cw_thinned_new(size_t most);

/* Whether the next row in turn is to be appended to `rows`. */
bool cw_thinned_wants(struct cw_thinned *series);

struct cw_cover_replay {
    uint32_t block; /* indices are averaged over this many squares each way */
    struct cw_thinned frames;
};

void cw_cover_replay_init(struct cw_cover_replay *replay, const struct cw_ground *ground);
void cw_cover_replay_free(struct cw_cover_replay *replay);
void cw_cover_replay_sample(struct cw_cover_replay *replay, const struct cw_ground *ground);

/* Ends with a frame of the ground as it is now. */
json_t *cw_cover_replay_json(const struct cw_cover_replay *replay, const struct cw_ground *ground);

/* "post", "lookout", "wait" or "down". */
const char *cw_vehicle_state(const struct cw_vehicle *vehicle);

#endif
