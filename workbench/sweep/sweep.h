/* What a sweep is to do. A point is one choice of a value for each varied key, and a run is a point
 * with a seed. Points count with the last key changing fastest, and runs by point and then seed. */
#ifndef CW_WORKBENCH_SWEEP_SWEEP_H
#define CW_WORKBENCH_SWEEP_SWEEP_H

#include "emulator/run/backend.h"
#include "workbench/solve/problem.h"

enum {
    CW_SWEEP_FORMAT = 1, /* of all that a sweep stores */
    CW_SWEEP_MAX_KEYS = 8,
    CW_SWEEP_MAX_POINTS = 10000,
    CW_SWEEP_MAX_RUNS = 1000000,
};

typedef CW_LIST(char *) cw_sweep_words;

/* For a list that owns its words. */
void cw_sweep_words_free(cw_sweep_words *words);

struct cw_sweep_key {
    char *name;
    cw_sweep_words values; /* as typed */
};

struct cw_sweep_point {
    uint64_t identity; /* see identity.h */
    char *trace;       /* the file that its users move by, or NULL */
};

struct cw_sweep {
    const char *path, *folder;
    struct cw_overrides settings; /* of every run */
    uint64_t first_seed;
    size_t seed_count;
    CW_LIST(struct cw_sweep_key) keys;

    const struct cw_backend *backend; /* either this */
    const struct cw_problem *problem; /* or this and the next two */
    const char *algorithm;            /* NULL for the default */
    double time_limit_s;              /* 0 for none */

    struct cw_sweep_point *points; /* once cw_sweep_identify has passed */
};

/* One run, written out. */
struct cw_sweep_run {
    const char *algorithm;
    cw_sweep_words assignments; /* KEY=VALUE, with the seed's last */
    struct cw_overrides overrides;
};

/* Read the values of --seeds, and then of each --vary. */
bool cw_sweep_read_seeds(struct cw_sweep *sweep, const char *text, struct cw_error *error);
bool cw_sweep_read_key(struct cw_sweep *sweep, const char *text, struct cw_error *error);
void cw_sweep_free(struct cw_sweep *sweep);

/* Reads digits as a number of at most 2^63 - 1, and moves past them. */
bool cw_sweep_read_whole(const char **text, uint64_t *value);

size_t cw_sweep_point_count(const struct cw_sweep *sweep);
size_t cw_sweep_run_count(const struct cw_sweep *sweep);
uint64_t cw_sweep_seed(const struct cw_sweep *sweep, size_t run);

/* How far apart two points are that differ by one step of a key. */
size_t cw_sweep_stride(const struct cw_sweep *sweep, size_t key);

/* The position of a key's value at a point, and that value. */
size_t cw_sweep_choice(const struct cw_sweep *sweep, size_t point, size_t key);
const char *cw_sweep_value(const struct cw_sweep *sweep, size_t point, size_t key);

struct cw_sweep_run cw_sweep_run_of(const struct cw_sweep *sweep, size_t point, uint64_t seed);
void cw_sweep_run_free(struct cw_sweep_run *run);

/* Puts a run's seed and values before an error. */
void cw_sweep_blame(const struct cw_sweep *sweep, size_t run, struct cw_error *error);

#endif
