/* Battery-powered relays between sensors and a distant base station (Guo's thesis, chapter 2).
 * Each sensor sends one packet a period to one relay, which forwards it while its energy lasts. The
 * aim is the most packets received correctly at the base. docs/reference/solve/placement.md has the
 * model. */
#ifndef CW_SOLVERS_SENSORS_SENSORS_H
#define CW_SOLVERS_SENSORS_SENSORS_H

#include "radio/spectrum.h"
#include "solvers/deadline.h"

enum {
    CW_SENSORS_MAX_NODES = 10000,
    CW_SENSORS_MAX_RELAYS = 200,
    CW_SENSORS_MAX_PAIRS = 200000, /* of a sensor and a relay */
};

/* Of a relay that spends nothing on sending. Sums of such counts are exact in a double. */
#define CW_SENSORS_MAX_PACKETS 1e12

struct cw_sensors {
    struct cw_point base;
    cw_sites nodes; /* the sensors; at least one */
    uint32_t relays;
    CW_LIST(struct cw_point) fixed_relays; /* none, or the place of every relay */

    double energy_j;      /* of each relay */
    double electronics_w; /* drawn while it forwards, beside the transmit power; above 0 */
    double max_relay_power_w, sensor_power_w;
    double noise_w, frequency_hz, antenna_gain, path_loss_exponent;
    double bit_rate_bps;
    uint32_t packet_bits;

    uint32_t max_rounds, patience; /* of the chapter's iteration */
    uint32_t restarts;             /* of the search */
};

/* link.c: one hop. Distances under 1 m count as 1 m. */

/* The chance that a packet arrives without a wrong bit (eq. 2.11). */
double cw_sensors_reception(const struct cw_sensors *field, double power_w, double distance_m);

/* How many packets a relay can forward at this power, not rounded (eq. 2.16); and the inverse. */
double cw_sensors_capacity(const struct cw_sensors *field, double power_w);
double cw_sensors_power_for_w(const struct cw_sensors *field, double packets);

/* The power at which a battery gets the most packets across this distance (eq. 2.15). */
double cw_sensors_best_power_w(const struct cw_sensors *field, double distance_m);

static inline double cw_sensors_distance_m(struct cw_point a, struct cw_point b)
{
    return cw_point_distance(a, b);
}

/* plan.c */

struct cw_sensor_relay {
    struct cw_point at;
    double power_w;
    int64_t capacity; /* packets that it may be given */
};

/* What one sensor sends through one relay during the lifetime. */
struct cw_sensor_share {
    uint32_t node, relay;
    int64_t packets;
};

struct cw_sensor_plan {
    struct cw_sensor_relay *relays;
    int64_t periods; /* the lifetime */
    CW_LIST(struct cw_sensor_share) shares;
    double delivered; /* packets, in expectation (eq. 2.1) */
};

struct cw_sensor_plan cw_sensor_plan_make(const struct cw_sensors *field);
void cw_sensor_plan_copy(const struct cw_sensors *field, const struct cw_sensor_plan *from,
                         struct cw_sensor_plan *to);
void cw_sensor_plan_free(struct cw_sensor_plan *plan);

/* Copies `plan` over `best` if it delivers more, beyond rounding errors, and tells whether it did.
 */
bool cw_sensor_plan_keep(const struct cw_sensors *field, const struct cw_sensor_plan *plan,
                         struct cw_sensor_plan *best);

/* From the relays' places, sets their best powers, their capacities and the lifetime (eq. 2.17). */
void cw_sensor_plan_power(const struct cw_sensors *field, struct cw_sensor_plan *plan);

/* The chance that a sensor's packet gets through both hops. */
double cw_sensors_delivery(const struct cw_sensors *field, size_t node,
                           const struct cw_sensor_relay *relay);

/* What the sensors would deliver without relays in as many periods. */
double cw_sensors_direct(const struct cw_sensors *field, int64_t periods);

/* assign.c: each sets `shares` and `delivered`. The capacities must cover the lifetime. */

typedef void cw_sensor_assigner(const struct cw_sensors *field, struct cw_sensor_plan *plan);

cw_sensor_assigner cw_sensors_assign_exactly;
cw_sensor_assigner cw_sensors_assign_nearest; /* each period, to the nearest relay still alive */

/* Each relay heads a fixed cluster whose size is in proportion to its capacity. What a cluster
 * sends after its head has died is lost, and is in no share. */
cw_sensor_assigner cw_sensors_assign_clusters;

/* The algorithms. Each makes at least one plan, whatever the deadline. */

struct cw_sensor_answer {
    struct cw_sensor_plan plan;
    CW_LIST(double) rounds; /* what each round of the chapter's iteration delivered */
    bool is_cut_short;      /* by the deadline */
};

void cw_sensor_answer_free(struct cw_sensor_answer *answer);

/* wcbip.c: the chapter's iteration, which with the exact assignment is WCBIP. */
struct cw_sensor_answer cw_sensors_iterate(const struct cw_sensors *field,
                                           cw_sensor_assigner *assign, struct cw_deadline deadline);

/* search.c: starts from WCBIP's plan, and so is never worse. */
struct cw_sensor_answer cw_sensors_search(const struct cw_sensors *field, uint64_t seed,
                                          struct cw_deadline deadline);

/* bound.c: no plan delivers more, wherever its relays stand and whatever their powers. */
double cw_sensors_bound(const struct cw_sensors *field);

#endif
