/* The ground truth of a disaster area: where responders and relays are, and what is covered. */
#ifndef CW_EMULATOR_SCENES_COVER_GROUND_H
#define CW_EMULATOR_SCENES_COVER_GROUND_H

#include "emulator/run/run.h"
#include "emulator/scenes/cover/responders.h"
#include "node/roles/cover/role.h"
#include "node/roles/cover/sections.h"

struct cw_vehicle {
    uint32_t node;
    enum cw_duty duty; /* it is in use while this is a post, on the way there too */
    bool is_down;
    struct cw_point at;
    struct cw_point from, to; /* of the present leg */
    cw_time left_at;
    double driven_m; /* before the present leg */
};

struct cw_ground {
    struct cw_run *run;
    const struct cw_disaster *disaster;
    const struct cw_cover_settings *settings;
    struct cw_responders *responders; /* NULL without responders */
    CW_LIST(struct cw_vehicle) vehicles;
    cw_square_set busy;
    cw_time now;
};

void cw_ground_init(struct cw_ground *ground, struct cw_run *run);
void cw_ground_free(struct cw_ground *ground);

/* The first moves the vehicles. The second then brings the responders to the same time. */
void cw_ground_drive(struct cw_ground *ground, cw_time now);
void cw_ground_walk(struct cw_ground *ground);

/* NULL for a node with no vehicle. */
struct cw_vehicle *cw_ground_vehicle(struct cw_ground *ground, uint32_t node);

/* Starts a new leg. One that is to wait stops where it is. */
void cw_ground_send(struct cw_ground *ground, struct cw_vehicle *vehicle, enum cw_duty duty,
                    struct cw_point to);

double cw_vehicle_driven_m(const struct cw_vehicle *vehicle);

/* The responders who are still at work: all of them, or none. */
size_t cw_ground_count_working(const struct cw_ground *ground);

/* Gives each running agent its reading. */
void cw_ground_feed(struct cw_ground *ground);

struct cw_coverage {
    size_t relays, in_use;  /* that are not down; that have a post */
    size_t squares;         /* busy, and wholly in range of one relay in use */
    size_t people, reached; /* each square given as busy counts as one responder */
};

struct cw_coverage cw_ground_measure(const struct cw_ground *ground);

#endif
