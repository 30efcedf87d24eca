/* The `subcarriers` section: a cell with relays, for `solve subcarriers`. */
#ifndef CW_WORKBENCH_SOLVE_SUBCARRIERS_SECTION_H
#define CW_WORKBENCH_SOLVE_SUBCARRIERS_SECTION_H

#include "common/id.h"
#include "solvers/subcarriers/subcarriers.h"

#define CW_UPLINK_STATION "station"

struct cw_uplink_entry {
    char id[CW_ID_SIZE];
    char to[CW_ID_SIZE]; /* empty if it is left to the layout */
    struct cw_point at;
    double share, max_power_w; /* the power is NAN if it is that of its kind */
};

typedef CW_LIST(struct cw_uplink_entry) cw_uplink_entries;

/* Relays or users that are given as a count are drawn while the section is read. */
struct cw_subcarriers {
    uint32_t count, slots, lambda_max, rates;
    double bandwidth_hz, noise_w, total_power_w, relay_power_w, user_power_w;
    double sinr_threshold_db, max_bits_per_hz, interference_range_m;
    double los_exponent, nlos_exponent, shadowing_db;
    bool fading;
    double area_m;
    struct cw_point station;
    cw_uplink_entries relays, users;
};

enum cw_uplink_rates {
    CW_RATES_PROPORTIONAL,
    CW_RATES_MAX_MIN,
};

/* The position among the nodes (the station, the relays, the users) of the station or relay with
 * this id, or CW_NONE. */
uint32_t cw_subcarriers_receiver(const struct cw_subcarriers *section, const char *id);

#endif
