/* Shared air: a radio is a station's channel and power level, its users share its time, and all
 * interference adds up. This is the exact statement of `scheduled` and `wifi` air. The emulator
 * fills it in from the true world, and an agent from what it has measured and been told. */
#ifndef CW_RADIO_SHARED_AIR_H
#define CW_RADIO_SHARED_AIR_H

#include "common/index.h"
#include "radio/spectrum.h"

/* No user counts for less in a score. */
#define CW_FLOOR_BPS 1e3

/* Powers that differ by less than this share are equal, and a user then prefers the station that is
 * louder at full power. Surveys in whole decibels have many such ties. */
#define CW_EQUALLY_LOUD 1e-10

/* The gain to a station, a user or a primary user, which is named by its position in cw_air. */
struct cw_air_path {
    uint32_t to;
    double gain;
};

typedef CW_LIST(struct cw_air_path) cw_air_paths;

struct cw_air_station {
    double max_power_w;
    bool has_other_users;  /* it is busy even with none of the users that are listed */
    cw_air_paths stations; /* in both stations' lists; on scheduled air, only for guesses */
    cw_air_paths users;    /* cw_air_index fills in these two */
    cw_air_paths primaries;
};

struct cw_air_user {
    double demand_bps;     /* 0: as much as it can get */
    cw_air_paths stations; /* cw_air_index puts the loudest at full power first */
    double *background_w;  /* by channel, from transmitters that are not listed; or NULL */
    bool is_guessed;       /* it lists only its own station, as it reports no others */
};

struct cw_air_primary {
    uint32_t channel;
    double limit_w; /* the sum of all radios on that channel must stay under it */
    cw_air_paths stations;
};

/* What a station sends, as far as it interferes with `subject`. */
typedef double cw_air_emission(const void *subject, uint32_t station);

/* Sums what arrives at a user from every station, where its list has only the louder ones. */
struct cw_air_summer {
    double (*sum_w)(void *context, uint32_t user, cw_air_emission *emission_w, const void *subject);
    void (*release)(void *context);
    void *context;
};

/* It owns all but the spectrum. A pair that is not listed does not hear each other. */
struct cw_air {
    const struct cw_spectrum *spectrum;
    CW_LIST(struct cw_air_station) stations;
    CW_LIST(struct cw_air_user) users;
    CW_LIST(struct cw_air_primary) primaries;
    struct cw_air_summer all_stations; /* all zeros if the lists are whole */
};

/* Radio `station * channels + channel` is that station's on that channel. */
struct cw_air_plan {
    uint16_t *levels; /* by radio; 0 is off */
    uint32_t *radios; /* by user: the radio that serves it, or CW_NONE */
};

/* Call once the lists are filled in. */
void cw_air_index(struct cw_air *air);
void cw_air_free(struct cw_air *air);

static inline size_t cw_air_radio_count(const struct cw_air *air)
{
    return air->stations.count * air->spectrum->channels;
}

/* A plan with every radio off. */
struct cw_air_plan cw_air_plan_new(const struct cw_air *air);
struct cw_air_plan cw_air_plan_clone(const struct cw_air *air, const struct cw_air_plan *plan);
void cw_air_plan_free(struct cw_air_plan *plan);

/* A level's share of a station's full power. */
double cw_level_share(const struct cw_spectrum *spectrum, uint32_t level);

static inline double cw_air_power_w(const struct cw_air *air, uint32_t station, uint32_t level)
{
    return air->stations.items[station].max_power_w * cw_level_share(air->spectrum, level);
}

/* What arrives over a path to a station, when that sends at full power. */
static inline double cw_air_loudness_w(const struct cw_air *air, struct cw_air_path path)
{
    return air->stations.items[path.to].max_power_w * path.gain;
}

void cw_air_sort_by_loudness(const struct cw_air *air, cw_air_paths *paths);

/* What a link carries while it has the air to itself. */
double cw_link_speed_bps(const struct cw_spectrum *spectrum, double sinr);

/* Whether a plan says who serves each user. If not, each joins the loudest station. */
static inline bool cw_air_is_steered(const struct cw_spectrum *spectrum)
{
    return spectrum->air == CW_AIR_SCHEDULED || spectrum->steering;
}

/* A station hears another from this power up. */
static inline double cw_air_sense_w(const struct cw_spectrum *spectrum)
{
    return spectrum->air == CW_AIR_WIFI ? spectrum->carrier_sense_w : spectrum->receive_threshold_w;
}

/* Whether a user would hear some station at its full power. */
bool cw_air_is_reachable(const struct cw_air *air, uint32_t user);

/* Has users do what they would by themselves: each that is not steered, or cannot hear the radio
 * that it is steered to, joins the loudest radio that it hears. */
void cw_air_associate(const struct cw_air *air, struct cw_air_plan *plan);

/* Turns speeds into rates, in place: the users get equal parts of `airtime`, and what one does not
 * need for its demand goes to the others. */
void cw_share_airtime(double *speeds_bps, const double *demands_bps, size_t count, double airtime);

/* Fills in each user's rate and SINR, which are 0 if it has no radio. `sinrs` may be NULL. */
void cw_air_rates(const struct cw_air *air, const struct cw_air_plan *plan, double *rates_bps,
                  double *sinrs);

/* The geometric mean of the reachable users' rates, or 0 if there are none. */
double cw_air_score_bps(const struct cw_air *air, const double *rates_bps);

/* The sum of all radios at a primary user, whether they have users or not. */
double cw_air_primary_w(const struct cw_air *air, const struct cw_air_plan *plan, uint32_t primary);

#endif
