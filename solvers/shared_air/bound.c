/* Radios that are not decided send at full power to their users, and disturb nobody. Time is then
 * shared out more freely than the rules allow: under proportional fairness, each radio sells its
 * time at a price, and any prices give a bound (Lagrangian relaxation). */
#include "solvers/shared_air/bound.h"

#include <string.h>

struct cw_bound_user {
    double loudest_w; /* of the decided radios */
    uint32_t suitors; /* the stations that it might join by itself */
    double best, time;
    uint32_t radio;
};

struct cw_bound_radio {
    double power_w;       /* the most that it may send */
    bool is_sure;         /* to send */
    double least_airtime; /* if it is sure; or else 0 */
    double price, log_price, usage, best_bps, fixed_bps;
    uint32_t fixed; /* users that are decided to be on it */
    bool has_offers;
};

void cw_air_bound_init(struct cw_air_bound *bound, const struct cw_air *air,
                       enum cw_objective objective, const struct cw_air_plan *plan)
{
    *bound = (struct cw_air_bound){
        .air = air,
        .objective = objective,
        .plan = plan,
        .is_idle = cw_alloc(air->stations.count, sizeof *bound->is_idle),
        .users = cw_alloc(air->users.count, sizeof *bound->users),
        .radios = cw_alloc(cw_air_radio_count(air), sizeof *bound->radios),
        .contends_with = cw_alloc(air->stations.count, sizeof *bound->contends_with)};
    for (uint32_t user = 0; user < air->users.count; user++) {
        bound->reachable += cw_air_is_reachable(air, user);
        bound->has_demands |= air->users.items[user].demand_bps > 0;
    }
    for (size_t radio = 0; radio < cw_air_radio_count(air); radio++)
        bound->radios[radio].price = 1;
}

void cw_air_bound_free(struct cw_air_bound *bound)
{
    free(bound->is_idle);
    free(bound->offers.items);
    free(bound->users);
    free(bound->radios);
    free(bound->contends_with);
}

static bool is_wifi(const struct cw_air_bound *bound)
{
    return bound->air->spectrum->air == CW_AIR_WIFI;
}

/* An access point that is not decided has its radio of channel 0 stand for all of them. */
static void find_powers(struct cw_air_bound *bound)
{
    const struct cw_air *air = bound->air;
    uint32_t channels = air->spectrum->channels;
    for (uint32_t radio = 0; radio < cw_air_radio_count(air); radio++) {
        uint32_t station = radio / channels, level = bound->plan->levels[radio];
        bool is_decided = radio < bound->decided_radios;
        if (!is_decided)
            level = is_wifi(bound) && radio % channels > 0 ? 0 : air->spectrum->power_levels;
        else if (bound->is_idle[station])
            level = 0;
        bound->radios[radio].power_w = level > 0 ? cw_air_power_w(air, station, level) : 0;
        bound->radios[radio].is_sure = is_decided && level > 0 && cw_air_is_steered(air->spectrum);
    }
}

static bool might_join(const struct cw_air_bound *bound, uint32_t radio, struct cw_air_path user)
{
    double received_w = bound->radios[radio].power_w * user.gain;
    return received_w >= bound->air->spectrum->receive_threshold_w &&
           received_w * (1 + 2 * CW_EQUALLY_LOUD) >= bound->users[user.to].loudest_w;
}

static const cw_air_paths *users_of(const struct cw_air_bound *bound, uint32_t radio)
{
    static const cw_air_paths none = {0};
    return bound->radios[radio].power_w > 0
               ? &bound->air->stations.items[radio / bound->air->spectrum->channels].users
               : &none;
}

/* Without steering, a radio is sure to send if some user has no other choice. */
static void find_sure_radios(struct cw_air_bound *bound)
{
    uint32_t radios = (uint32_t)cw_air_radio_count(bound->air);
    struct cw_bound_user *users = bound->users;
    memset(users, 0, bound->air->users.count * sizeof *users);
    for (uint32_t radio = 0; radio < bound->decided_radios; radio++) {
        const cw_air_paths *paths = users_of(bound, radio);
        for (size_t i = 0; i < paths->count; i++) {
            double *loudest_w = &users[paths->items[i].to].loudest_w;
            *loudest_w = CW_MAX(*loudest_w, bound->radios[radio].power_w * paths->items[i].gain);
        }
    }
    for (uint32_t radio = 0; radio < radios; radio++) {
        const cw_air_paths *paths = users_of(bound, radio);
        for (size_t i = 0; i < paths->count; i++)
            users[paths->items[i].to].suitors += might_join(bound, radio, paths->items[i]);
    }
    for (uint32_t radio = 0; radio < bound->decided_radios; radio++) {
        const cw_air_paths *paths = users_of(bound, radio);
        for (size_t i = 0; i < paths->count; i++)
            bound->radios[radio].is_sure |=
                users[paths->items[i].to].suitors == 1 && might_join(bound, radio, paths->items[i]);
    }
}

struct contenders {
    uint32_t sure, possible;
};

/* Also marks them. */
static struct contenders count_contenders(struct cw_air_bound *bound, uint32_t radio)
{
    const struct cw_spectrum *spectrum = bound->air->spectrum;
    const cw_air_paths *paths = &bound->air->stations.items[radio / spectrum->channels].stations;
    struct contenders count = {0};
    for (size_t i = 0; is_wifi(bound) && i < paths->count; i++) {
        struct cw_air_path path = paths->items[i];
        uint32_t first = path.to * spectrum->channels;
        const struct cw_bound_radio *other =
            &bound->radios[first < bound->decided_radios ? first + radio % spectrum->channels
                                                         : first];
        bool contends = other->power_w > 0 &&
                        CW_MAX(other->power_w, bound->radios[radio].power_w) * path.gain >=
                            spectrum->carrier_sense_w;
        bound->contends_with[path.to] = contends ? radio : CW_NONE;
        count.sure += contends && other->is_sure;
        count.possible += contends;
    }
    return count;
}

static double least_unwanted_w(const struct cw_air_bound *bound, uint32_t radio, uint32_t user)
{
    const struct cw_air_user *listener = &bound->air->users.items[user];
    uint32_t channels = bound->air->spectrum->channels, channel = radio % channels;
    double sum_w = bound->air->spectrum->noise_w;
    if (is_wifi(bound) && radio >= bound->decided_radios)
        return sum_w;
    sum_w += listener->background_w ? listener->background_w[channel] : 0;
    for (size_t i = 0; i < listener->stations.count; i++) {
        struct cw_air_path path = listener->stations.items[i];
        const struct cw_bound_radio *other = &bound->radios[path.to * channels + channel];
        if (path.to != radio / channels && bound->contends_with[path.to] != radio)
            sum_w += other->least_airtime * other->power_w * path.gain;
    }
    return sum_w;
}

void cw_air_bound_offer(struct cw_air_bound *bound)
{
    const struct cw_air *air = bound->air;
    uint32_t radios = (uint32_t)cw_air_radio_count(air);
    memset(bound->contends_with, 0xff, air->stations.count * sizeof *bound->contends_with);
    find_powers(bound);
    if (!cw_air_is_steered(air->spectrum))
        find_sure_radios(bound);
    for (uint32_t radio = 0; radio < radios; radio++)
        bound->radios[radio].least_airtime =
            bound->radios[radio].is_sure ? 1.0 / (1 + count_contenders(bound, radio).possible) : 0;
    bound->offers.count = 0;
    for (uint32_t radio = 0; radio < radios; radio++) {
        const cw_air_paths *paths = users_of(bound, radio);
        double turns = paths->count > 0 && radio < bound->decided_radios
                           ? 1 + count_contenders(bound, radio).sure
                           : 1;
        for (size_t i = 0; i < paths->count; i++) {
            struct cw_air_path path = paths->items[i];
            if (!might_join(bound, radio, path))
                continue;
            double sinr =
                bound->radios[radio].power_w * path.gain / least_unwanted_w(bound, radio, path.to);
            double rate_bps = cw_link_speed_bps(air->spectrum, sinr * (1 + 1e-12)) / turns;
            CW_PUSH(bound->offers,
                    (struct cw_air_offer){path.to, radio, rate_bps, log(fmax(rate_bps, 1e-9))});
        }
    }
}

static bool is_open(const struct cw_air_bound *bound, const struct cw_air_offer *offer)
{
    return offer->user >= bound->decided_users || bound->plan->radios[offer->user] == offer->radio;
}

static double demand_of(const struct cw_air_bound *bound, uint32_t user)
{
    double demand_bps = bound->air->users.items[user].demand_bps;
    return demand_bps > 0 ? demand_bps : INFINITY;
}

/* A user buys as much of a radio's time as is worth its price. */
static void buy_time(struct cw_air_bound *bound, const struct cw_air_offer *offer)
{
    const struct cw_bound_radio *radio = &bound->radios[offer->radio];
    struct cw_bound_user *user = &bound->users[offer->user];
    double time = radio->price > 1 ? 1 / radio->price : 1,
           demand_bps = demand_of(bound, offer->user);
    double worth = offer->log_rate - (radio->price > 1 ? radio->log_price : 0);
    if (offer->rate_bps * time > demand_bps) {
        time = demand_bps / offer->rate_bps;
        worth = log(demand_bps);
    }
    if (worth - radio->price * time > user->best) {
        user->best = worth - radio->price * time;
        user->time = time;
        user->radio = offer->radio;
    }
}

/* Also moves the prices by `step` towards those at which all time is sold. */
static double bound_by_prices(struct cw_air_bound *bound, double step)
{
    const struct cw_air *air = bound->air;
    double sum = -log(CW_FLOOR_BPS) * (double)(air->users.count - bound->reachable);
    for (size_t user = 0; user < air->users.count; user++) {
        bound->users[user].best = log(CW_FLOOR_BPS);
        bound->users[user].radio = CW_NONE;
    }
    for (size_t i = 0; i < bound->offers.count; i++)
        if (is_open(bound, &bound->offers.items[i]))
            buy_time(bound, &bound->offers.items[i]);
    for (const struct cw_bound_user *user = bound->users; user < bound->users + air->users.count;
         user++) {
        sum += user->best;
        if (user->radio != CW_NONE)
            bound->radios[user->radio].usage += user->time;
    }
    for (struct cw_bound_radio *radio = bound->radios;
         radio < bound->radios + cw_air_radio_count(air); radio++) {
        if (!radio->has_offers)
            continue;
        sum += radio->price;
        radio->price =
            CW_MAX(radio->price + step * CW_MAX(radio->price, 0.5) * (radio->usage - 1), 1e-3);
        radio->log_price = log(radio->price);
        radio->usage = 0;
    }
    return exp(sum / (double)bound->reachable);
}

/* Without demands, time is shared equally, so the users that are decided dilute a radio. */
static void find_best_rates(struct cw_air_bound *bound)
{
    for (size_t i = 0; i < bound->offers.count; i++) {
        const struct cw_air_offer *offer = &bound->offers.items[i];
        if (!is_open(bound, offer))
            continue;
        struct cw_bound_radio *radio = &bound->radios[offer->radio];
        struct cw_bound_user *user = &bound->users[offer->user];
        bool is_fixed = offer->user < bound->decided_users && !bound->has_demands;
        double rate_bps =
            bound->has_demands ? offer->rate_bps : offer->rate_bps / (radio->fixed + !is_fixed);
        user->best = CW_MAX(user->best, CW_MIN(rate_bps, demand_of(bound, offer->user)));
        user->time = CW_MIN(user->time, 1 / CW_MAX(offer->rate_bps, 1e-9));
        radio->has_offers = true;
        if (is_fixed)
            radio->fixed_bps += rate_bps;
        else
            radio->best_bps = CW_MAX(radio->best_bps, offer->rate_bps);
    }
}

static void reset(struct cw_air_bound *bound)
{
    for (struct cw_bound_radio *radio = bound->radios;
         radio < bound->radios + cw_air_radio_count(bound->air); radio++) {
        radio->best_bps = radio->fixed_bps = 0;
        radio->fixed = 0;
        radio->has_offers = false;
    }
    for (size_t user = 0; user < bound->air->users.count; user++) {
        bound->users[user].best = 0;
        bound->users[user].time = INFINITY; /* the least that one bit takes */
        if (user < bound->decided_users && bound->plan->radios[user] != CW_NONE)
            bound->radios[bound->plan->radios[user]].fixed++;
    }
}

double cw_air_bound_bps(struct cw_air_bound *bound, int rounds, double enough_bps, size_t *served)
{
    const struct cw_air *air = bound->air;
    reset(bound);
    find_best_rates(bound);
    double by_users_bps = 0, by_radios_bps = 0, least_bps = INFINITY, time = 0, radios = 0;
    *served = 0;
    for (const struct cw_bound_user *user = bound->users; user < bound->users + air->users.count;
         user++) {
        if (user->time == INFINITY)
            continue;
        ++*served;
        by_users_bps += user->best;
        least_bps = CW_MIN(least_bps, user->best);
        time += user->time;
    }
    for (const struct cw_bound_radio *radio = bound->radios;
         radio < bound->radios + cw_air_radio_count(air); radio++) {
        by_radios_bps += CW_MAX(radio->best_bps, radio->fixed_bps);
        radios += radio->has_offers;
    }
    if (bound->objective == CW_OBJECTIVE_THROUGHPUT || bound->reachable == 0)
        return CW_MIN(by_users_bps, by_radios_bps);
    if (bound->objective == CW_OBJECTIVE_MAX_MIN)
        return *served < bound->reachable ? 0 : CW_MIN(least_bps, radios / time);
    double bound_bps = INFINITY;
    for (int round = 0; round < rounds && bound_bps > enough_bps; round++)
        bound_bps = fmin(bound_bps, bound_by_prices(bound, 2.0 / (4 + round)));
    return bound_bps;
}
