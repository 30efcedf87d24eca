#include "radio/shared_air.h"

#include <string.h>

#include "radio/interference.h"
#include "radio/rate.h"

struct loudness {
    struct cw_air_path path;
    double received_w;
};

static int loudest_first(const void *left, const void *right)
{
    const struct loudness *a = left, *b = right;
    if (a->received_w != b->received_w)
        return a->received_w > b->received_w ? -1 : 1;
    return (a->path.to > b->path.to) - (a->path.to < b->path.to);
}

static bool is_sorted_by_loudness(const struct cw_air *air, const cw_air_paths *paths)
{
    for (size_t i = 1; i < paths->count; i++)
        if (cw_air_loudness_w(air, paths->items[i - 1]) <= cw_air_loudness_w(air, paths->items[i]))
            return false;
    return true;
}

void cw_air_sort_by_loudness(const struct cw_air *air, cw_air_paths *paths)
{
    if (is_sorted_by_loudness(air, paths))
        return;
    struct loudness *sorted = cw_alloc(paths->count, sizeof *sorted);
    for (size_t i = 0; i < paths->count; i++) {
        struct cw_air_path path = paths->items[i];
        sorted[i] = (struct loudness){path, cw_air_loudness_w(air, path)};
    }
    cw_sort(sorted, paths->count, sizeof *sorted, loudest_first);
    for (size_t i = 0; i < paths->count; i++)
        paths->items[i] = sorted[i].path;
    free(sorted);
}

static void reserve_users(struct cw_air *air)
{
    CW_SCRATCH uint32_t *counts = cw_alloc(air->stations.count, sizeof *counts);
    for (size_t user = 0; user < air->users.count; user++)
        for (size_t i = 0; i < air->users.items[user].stations.count; i++)
            counts[air->users.items[user].stations.items[i].to]++;
    for (size_t station = 0; station < air->stations.count; station++)
        CW_RESERVE(air->stations.items[station].users, counts[station]);
}

void cw_air_index(struct cw_air *air)
{
    struct cw_air_station *stations = air->stations.items;
    reserve_users(air);
    for (uint32_t user = 0; user < air->users.count; user++) {
        cw_air_paths *paths = &air->users.items[user].stations;
        cw_air_sort_by_loudness(air, paths);
        for (size_t i = 0; i < paths->count; i++)
            CW_PUSH(stations[paths->items[i].to].users,
                    (struct cw_air_path){user, paths->items[i].gain});
    }
    for (uint32_t primary = 0; primary < air->primaries.count; primary++) {
        const cw_air_paths *paths = &air->primaries.items[primary].stations;
        for (size_t i = 0; i < paths->count; i++)
            CW_PUSH(stations[paths->items[i].to].primaries,
                    (struct cw_air_path){primary, paths->items[i].gain});
    }
}

void cw_air_free(struct cw_air *air)
{
    for (size_t i = 0; i < air->stations.count; i++) {
        free(air->stations.items[i].stations.items);
        free(air->stations.items[i].users.items);
        free(air->stations.items[i].primaries.items);
    }
    for (size_t i = 0; i < air->users.count; i++) {
        free(air->users.items[i].stations.items);
        free(air->users.items[i].background_w);
    }
    for (size_t i = 0; i < air->primaries.count; i++)
        free(air->primaries.items[i].stations.items);
    if (air->all_stations.release)
        air->all_stations.release(air->all_stations.context);
    free(air->stations.items);
    free(air->users.items);
    free(air->primaries.items);
    *air = (struct cw_air){0};
}

struct cw_air_plan cw_air_plan_new(const struct cw_air *air)
{
    struct cw_air_plan plan = {cw_alloc(cw_air_radio_count(air), sizeof *plan.levels),
                               cw_alloc(air->users.count, sizeof *plan.radios)};
    for (size_t user = 0; user < air->users.count; user++)
        plan.radios[user] = CW_NONE;
    return plan;
}

struct cw_air_plan cw_air_plan_clone(const struct cw_air *air, const struct cw_air_plan *plan)
{
    return (struct cw_air_plan){
        cw_clone(plan->levels, cw_air_radio_count(air), sizeof *plan->levels),
        cw_clone(plan->radios, air->users.count, sizeof *plan->radios)};
}

void cw_air_plan_free(struct cw_air_plan *plan)
{
    free(plan->levels);
    free(plan->radios);
    *plan = (struct cw_air_plan){0};
}

double cw_level_share(const struct cw_spectrum *spectrum, uint32_t level)
{
    if (level == 0 || spectrum->power_step_db == 0)
        return (double)level / spectrum->power_levels;
    return cw_from_db(-spectrum->power_step_db * (spectrum->power_levels - level));
}

double cw_link_speed_bps(const struct cw_spectrum *spectrum, double sinr)
{
    if (spectrum->rates.count == 0)
        return cw_shannon_bps(spectrum->channel_width_hz, sinr);
    double speed_bps = 0;
    for (size_t i = 0; i < spectrum->rates.count; i++)
        if (sinr >= cw_from_db(spectrum->rates.steps[i].sinr_db))
            speed_bps = fmax(speed_bps, spectrum->rates.steps[i].bps);
    return speed_bps;
}

bool cw_air_is_reachable(const struct cw_air *air, uint32_t user)
{
    const cw_air_paths *paths = &air->users.items[user].stations;
    return paths->count > 0 &&
           cw_air_loudness_w(air, paths->items[0]) >= air->spectrum->receive_threshold_w;
}

static uint32_t choose_radio(const struct cw_air *air, const struct cw_air_plan *plan,
                             uint32_t user)
{
    const struct cw_spectrum *spectrum = air->spectrum;
    const cw_air_paths *paths = &air->users.items[user].stations;
    uint32_t loudest = CW_NONE;
    double loudest_w = 0;
    for (size_t i = 0; i < paths->count; i++) {
        struct cw_air_path path = paths->items[i];
        if (cw_air_loudness_w(air, path) < spectrum->receive_threshold_w)
            break;
        for (uint32_t channel = 0; channel < spectrum->channels; channel++) {
            uint32_t radio = path.to * spectrum->channels + channel;
            double received_w = cw_air_power_w(air, path.to, plan->levels[radio]) * path.gain;
            if (received_w < spectrum->receive_threshold_w)
                continue;
            if (radio == plan->radios[user] && cw_air_is_steered(spectrum))
                return radio;
            if (received_w > loudest_w * (1 + CW_EQUALLY_LOUD)) {
                loudest_w = received_w;
                loudest = radio;
            }
        }
    }
    return loudest;
}

void cw_air_associate(const struct cw_air *air, struct cw_air_plan *plan)
{
    for (uint32_t user = 0; user < air->users.count; user++)
        plan->radios[user] = choose_radio(air, plan, user);
}

/* Each pass finds more of the users that need less than an equal part of what is left. */
void cw_share_airtime(double *speeds_bps, const double *demands_bps, size_t count, double airtime)
{
    double part = airtime / (double)count;
    for (size_t known = 0, content = 0;; known = content) {
        double left = airtime;
        content = 0;
        for (size_t i = 0; i < count; i++) {
            if (demands_bps[i] > 0 && demands_bps[i] <= part * speeds_bps[i]) {
                left -= demands_bps[i] / speeds_bps[i];
                content++;
            }
        }
        if (content <= known || content == count)
            break;
        part = left / (double)(count - content);
    }
    for (size_t i = 0; i < count; i++)
        speeds_bps[i] = fmin(part * speeds_bps[i], demands_bps[i] > 0 ? demands_bps[i] : INFINITY);
}

/* The working space of cw_air_rates. */
struct evaluation {
    const struct cw_air *air;
    double *powers_w, *airtimes; /* by radio; both are 0 for an idle one */
    uint32_t *contends_with;     /* by station: the last radio that it was found to contend with */
    uint32_t *first_users;       /* by radio, or CW_NONE */
    uint32_t *next_users;        /* by user: the next of the same radio, or CW_NONE */
    uint32_t radio;              /* the one at hand */
    CW_LIST(uint32_t) users;     /* of that radio, as are the next two */
    CW_LIST(double) speeds_bps, demands_bps;
};

/* Marks a radio's contenders, and counts them. */
static uint32_t find_contenders(struct evaluation *evaluation, uint32_t radio)
{
    const struct cw_spectrum *spectrum = evaluation->air->spectrum;
    const cw_air_paths *paths =
        &evaluation->air->stations.items[radio / spectrum->channels].stations;
    uint32_t count = 0;
    for (size_t i = 0; spectrum->air == CW_AIR_WIFI && i < paths->count; i++) {
        struct cw_air_path path = paths->items[i];
        double other_w =
            evaluation->powers_w[path.to * spectrum->channels + radio % spectrum->channels];
        if (other_w > 0 &&
            fmax(other_w, evaluation->powers_w[radio]) * path.gain >= spectrum->carrier_sense_w) {
            evaluation->contends_with[path.to] = radio;
            count++;
        }
    }
    return count;
}

static double emission_w(const void *subject, uint32_t station)
{
    const struct evaluation *evaluation = subject;
    uint32_t channels = evaluation->air->spectrum->channels, radio = evaluation->radio;
    uint32_t other = station * channels + radio % channels;
    return other == radio || evaluation->contends_with[station] == radio
               ? 0
               : evaluation->airtimes[other] * evaluation->powers_w[other];
}

static double sinr_of(const struct evaluation *evaluation, struct cw_air_path to_user)
{
    const struct cw_air *air = evaluation->air;
    const struct cw_air_user *user = &air->users.items[to_user.to];
    struct cw_reception reception = {evaluation->powers_w[evaluation->radio] * to_user.gain,
                                     air->spectrum->noise_w};
    if (user->background_w)
        cw_reception_add(&reception,
                         user->background_w[evaluation->radio % air->spectrum->channels]);
    if (air->all_stations.sum_w)
        cw_reception_add(&reception, air->all_stations.sum_w(air->all_stations.context, to_user.to,
                                                             emission_w, evaluation));
    for (size_t i = 0; !air->all_stations.sum_w && i < user->stations.count; i++) {
        struct cw_air_path path = user->stations.items[i];
        cw_reception_add(&reception, emission_w(evaluation, path.to) * path.gain);
    }
    return cw_reception_sinr(reception);
}

static void serve(struct evaluation *evaluation, uint32_t radio, double *rates_bps, double *sinrs)
{
    const struct cw_air *air = evaluation->air;
    uint32_t station = radio / air->spectrum->channels;
    evaluation->users.count = evaluation->speeds_bps.count = evaluation->demands_bps.count = 0;
    evaluation->radio = radio;
    find_contenders(evaluation, radio);
    for (uint32_t user = evaluation->first_users[radio]; user != CW_NONE;
         user = evaluation->next_users[user]) {
        const cw_air_paths *paths = &air->users.items[user].stations;
        size_t i = 0;
        while (i < paths->count && paths->items[i].to != station)
            i++;
        if (i == paths->count)
            continue;
        double sinr = sinr_of(evaluation, (struct cw_air_path){user, paths->items[i].gain});
        if (sinrs)
            sinrs[user] = sinr;
        CW_PUSH(evaluation->users, user);
        CW_PUSH(evaluation->speeds_bps, cw_link_speed_bps(air->spectrum, sinr));
        CW_PUSH(evaluation->demands_bps, air->users.items[user].demand_bps);
    }
    cw_share_airtime(evaluation->speeds_bps.items, evaluation->demands_bps.items,
                     evaluation->users.count, evaluation->airtimes[radio]);
    for (size_t i = 0; i < evaluation->users.count; i++)
        rates_bps[evaluation->users.items[i]] = evaluation->speeds_bps.items[i];
}

void cw_air_rates(const struct cw_air *air, const struct cw_air_plan *plan, double *rates_bps,
                  double *sinrs)
{
    uint32_t channels = air->spectrum->channels, radios = (uint32_t)cw_air_radio_count(air);
    struct evaluation evaluation = {.air = air,
                                    .first_users = cw_alloc(radios, sizeof(uint32_t)),
                                    .next_users = cw_alloc(air->users.count, sizeof(uint32_t)),
                                    .powers_w = cw_alloc(radios, sizeof(double)),
                                    .airtimes = cw_alloc(radios, sizeof(double)),
                                    .contends_with =
                                        cw_alloc(air->stations.count, sizeof(uint32_t))};
    memset(evaluation.contends_with, 0xff, air->stations.count * sizeof(uint32_t));
    memset(evaluation.first_users, 0xff, radios * sizeof(uint32_t));
    for (uint32_t user = (uint32_t)air->users.count; user-- > 0;) {
        uint32_t radio = plan->radios[user];
        rates_bps[user] = 0;
        if (sinrs)
            sinrs[user] = 0;
        if (radio == CW_NONE)
            continue;
        if (evaluation.first_users[radio] == CW_NONE)
            evaluation.powers_w[radio] = cw_air_power_w(air, radio / channels, plan->levels[radio]);
        evaluation.next_users[user] = evaluation.first_users[radio];
        evaluation.first_users[radio] = user;
    }
    for (uint32_t radio = 0; radio < radios; radio++)
        if (air->stations.items[radio / channels].has_other_users)
            evaluation.powers_w[radio] = cw_air_power_w(air, radio / channels, plan->levels[radio]);
    for (uint32_t radio = 0; radio < radios; radio++)
        if (evaluation.powers_w[radio] > 0)
            evaluation.airtimes[radio] = 1.0 / (1 + find_contenders(&evaluation, radio));
    for (uint32_t radio = 0; radio < radios; radio++)
        if (evaluation.powers_w[radio] > 0)
            serve(&evaluation, radio, rates_bps, sinrs);
    free(evaluation.first_users);
    free(evaluation.next_users);
    free(evaluation.powers_w);
    free(evaluation.airtimes);
    free(evaluation.contends_with);
    free(evaluation.users.items);
    free(evaluation.speeds_bps.items);
    free(evaluation.demands_bps.items);
}

double cw_air_score_bps(const struct cw_air *air, const double *rates_bps)
{
    double sum = 0, count = 0;
    for (uint32_t user = 0; user < air->users.count; user++) {
        if (cw_air_is_reachable(air, user)) {
            sum += log(fmax(rates_bps[user], CW_FLOOR_BPS));
            count++;
        }
    }
    return count > 0 ? exp(sum / count) : 0;
}

double cw_air_primary_w(const struct cw_air *air, const struct cw_air_plan *plan, uint32_t primary)
{
    const struct cw_air_primary *listener = &air->primaries.items[primary];
    double total_w = 0;
    for (size_t i = 0; i < listener->stations.count; i++) {
        struct cw_air_path path = listener->stations.items[i];
        uint32_t level = plan->levels[path.to * air->spectrum->channels + listener->channel];
        total_w += cw_air_power_w(air, path.to, level) * path.gain;
    }
    return total_w;
}
