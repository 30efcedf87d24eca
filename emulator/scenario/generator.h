/* Places drawn from the seed: an entry such as {generate: grid, count: 36, spacing_m: 1000}. */
#ifndef CW_EMULATOR_SCENARIO_GENERATOR_H
#define CW_EMULATOR_SCENARIO_GENERATOR_H

#include "emulator/scenario/loader.h"

/* What is generated: a cw_site_kind, or this. */
#define CW_GENERATE_NODES CW_SITE_KINDS

struct cw_generator {
    /* As read. Numbers that are left out are NAN. */
    uint32_t layout;
    uint32_t count, columns, spots;
    double per_node;
    struct cw_point corner;
    double width_m, height_m, spacing_m, jitter_m, radius_m;
    char prefix[CW_ID_SIZE - 16]; /* leaves room for a number */
    uint32_t roles, channel;
    double power_w, demand_bps; /* 0 if left out */
    struct cw_mount mount;

    /* As worked out. */
    enum cw_site_kind kind;
    const struct cw_scenario *scenario;
    uint32_t rows;
    struct cw_random places, channels;
    uint64_t spot_seed;
};

bool cw_generator_is_at(const struct cw_place *entry);

/* `ordinal` counts the generators before it in its list. */
bool cw_generator_read(const struct cw_place *entry, enum cw_site_kind kind, size_t ordinal,
                       struct cw_generator *generator, struct cw_error *error);

/* Draws a site without an id. Call it for each `number` from 0 up to `count`, in order. */
struct cw_site cw_generator_draw(struct cw_generator *generator, uint32_t number);

#endif
