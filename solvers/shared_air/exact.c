/* Branch and bound, depth first: the radios in order, and then the users that are steered. It
 * starts from the annealed plan, so most of its time goes into the proof. */
#include "solvers/shared_air/bound.h"
#include "solvers/shared_air/central.h"

/* Plans that differ by less are equally good. */
#define TOLERANCE 1e-9

enum {
    ROUNDS = 8, /* of tightening a bound */
    FIRST_ROUNDS = 200,
    MOST_DEPTH = 4096, /* no proof is in reach beyond this */
};

struct search {
    const struct cw_air *air;
    const struct cw_air_problem *problem;
    struct cw_air_answer answer;
    struct cw_air_bound bound;
    struct cw_air_plan plan;
    double *rates_bps;
    bool *is_plain; /* by channel: no primary is on it, so it is as good as any other such */

    /* Serving more users comes first, except for the score on Wi-Fi, which weighs that itself. */
    bool counts_served;
    size_t served;
    double measure_bps;     /* of the answer; -1 if that breaks the rules */
    double top_measure_bps; /* of any plan seen, whomever it serves */
};

static bool is_better(const struct search *search, size_t served, double measure_bps)
{
    if (search->counts_served && served != search->served)
        return served > search->served;
    return measure_bps > search->measure_bps * (1 + TOLERANCE);
}

static void consider(struct search *search, const struct cw_air_plan *plan)
{
    const struct cw_air *air = search->air;
    size_t served = 0;
    for (size_t user = 0; user < air->users.count; user++)
        served += plan->radios[user] != CW_NONE;
    cw_air_rates(air, plan, search->rates_bps, NULL);
    double measure_bps =
        cw_objective_measure_bps(search->problem->objective, air, search->rates_bps);
    search->top_measure_bps = fmax(search->top_measure_bps, measure_bps);
    if (!is_better(search, served, measure_bps))
        return;
    struct cw_air_plan copy = cw_air_plan_clone(air, plan);
    cw_air_plan_free(&search->answer.plan);
    search->answer.plan = copy;
    search->served = served;
    search->measure_bps = measure_bps;
}

static bool is_score(const struct search *search)
{
    return search->problem->objective == CW_OBJECTIVE_PROPORTIONAL;
}

/* The bound on the score holds for all plans, so those that serve fewer are searched too. */
static bool is_promising(struct search *search)
{
    size_t served = 0;
    double bound_bps = cw_air_bound_bps(&search->bound, ROUNDS, search->measure_bps, &served);
    return is_better(search, served, bound_bps) ||
           (is_score(search) && bound_bps > search->top_measure_bps * (1 + TOLERANCE));
}

static bool must_stop(struct search *search)
{
    search->answer.is_cut_short |= cw_deadline_has_passed(search->problem->deadline);
    return search->answer.is_cut_short;
}

static void seat_from(struct search *search, uint32_t user) // NOLINT(misc-no-recursion)
{
    struct cw_air_bound *bound = &search->bound;
    if (user == search->air->users.count) {
        consider(search, &search->plan);
        return;
    }
    bool has_offer = false;
    for (size_t i = 0; i <= bound->offers.count; i++) {
        bool is_offer = i < bound->offers.count;
        if (is_offer ? bound->offers.items[i].user != user : has_offer && !is_score(search))
            continue;
        has_offer = true;
        search->plan.radios[user] = is_offer ? bound->offers.items[i].radio : CW_NONE;
        bound->decided_users = user + 1;
        if (!must_stop(search) && is_promising(search))
            seat_from(search, user + 1);
    }
    bound->decided_users = user;
}

/* The nearest channel below that is just like this one so far, or CW_NONE. Of two such, the lower
 * takes the higher level. */
static uint32_t find_twin(const struct search *search, uint32_t station, uint32_t channel)
{
    uint32_t channels = search->air->spectrum->channels;
    for (uint32_t twin = channel; search->is_plain[channel] && twin-- > 0;) {
        bool is_alike = search->is_plain[twin];
        for (size_t other = 0; is_alike && other < station; other++)
            is_alike = search->plan.levels[other * channels + twin] ==
                       search->plan.levels[other * channels + channel];
        if (is_alike)
            return twin;
    }
    return CW_NONE;
}

static bool spares_primaries(const struct search *search, uint32_t station)
{
    const struct cw_air *air = search->air;
    const cw_air_paths *paths = &air->stations.items[station].primaries;
    for (size_t i = 0; i < paths->count; i++)
        if (cw_air_primary_w(air, &search->plan, paths->items[i].to) >=
            air->primaries.items[paths->items[i].to].limit_w)
            return false;
    return true;
}

static void tune_from(struct search *search, uint32_t radio);

/* With this choice, the radios before `next` are decided. */
// NOLINTNEXTLINE(misc-no-recursion)
static void try_level(struct search *search, uint32_t radio, uint32_t level, uint32_t next)
{
    search->plan.levels[radio] = (uint16_t)level;
    search->bound.decided_radios = next;
    if (!must_stop(search) && spares_primaries(search, radio / search->air->spectrum->channels)) {
        cw_air_bound_offer(&search->bound);
        if (is_promising(search))
            tune_from(search, next);
    }
    search->plan.levels[radio] = 0;
}

/* An idle access point matters only to primary users, so it takes the lowest level. */
static void tune_access_point(struct search *search, uint32_t station) // NOLINT(misc-no-recursion)
{
    const struct cw_spectrum *spectrum = search->air->spectrum;
    uint32_t first = station * spectrum->channels, next = first + spectrum->channels;
    for (uint32_t channel = 0; channel < spectrum->channels; channel++) {
        if (find_twin(search, station, channel) != CW_NONE)
            continue;
        for (uint32_t level = spectrum->power_levels; level > 0; level--)
            try_level(search, first + channel, level, next);
        if (!spectrum->steering ||
            (channel > 0 && search->air->stations.items[station].primaries.count == 0))
            continue;
        search->bound.is_idle[station] = true;
        try_level(search, first + channel, 1, next);
        search->bound.is_idle[station] = false;
    }
}

static void tune_from(struct search *search, uint32_t radio) // NOLINT(misc-no-recursion)
{
    const struct cw_spectrum *spectrum = search->air->spectrum;
    uint32_t station = radio / spectrum->channels;
    if (station == search->air->stations.count && cw_air_is_steered(spectrum)) {
        seat_from(search, 0);
    } else if (station == search->air->stations.count) {
        cw_air_associate(search->air, &search->plan);
        consider(search, &search->plan);
    } else if (spectrum->air == CW_AIR_WIFI) {
        tune_access_point(search, station);
    } else {
        uint32_t twin = find_twin(search, station, radio % spectrum->channels);
        uint32_t top = twin == CW_NONE ? spectrum->power_levels
                                       : search->plan.levels[station * spectrum->channels + twin];
        for (uint32_t level = top + 1; level-- > 0;)
            try_level(search, radio, level, radio + 1);
    }
}

static bool *find_plain_channels(const struct cw_air *air)
{
    bool *is_plain = cw_alloc(air->spectrum->channels, sizeof *is_plain);
    for (uint32_t channel = 0; channel < air->spectrum->channels; channel++) {
        is_plain[channel] = true;
        for (size_t i = 0; i < air->primaries.count; i++)
            is_plain[channel] &= air->primaries.items[i].channel != channel;
        for (size_t i = 0; i < air->users.count; i++)
            is_plain[channel] &=
                !air->users.items[i].background_w || air->users.items[i].background_w[channel] == 0;
    }
    return is_plain;
}

static double first_bound_bps(struct search *search)
{
    size_t served = 0;
    cw_air_bound_offer(&search->bound);
    return cw_air_bound_bps(
        &search->bound, search->bound.offers.count < 100000 ? FIRST_ROUNDS : ROUNDS, 0, &served);
}

struct cw_air_answer cw_air_prove(const struct cw_air_problem *problem, struct cw_air_plan first)
{
    const struct cw_air *air = problem->air;
    struct search search = {.air = air,
                            .problem = problem,
                            .plan = cw_air_plan_new(air),
                            .rates_bps = cw_alloc(air->users.count, sizeof(double)),
                            .is_plain = find_plain_channels(air),
                            .measure_bps = -1,
                            .top_measure_bps = -1};
    search.counts_served = air->spectrum->air != CW_AIR_WIFI || !is_score(&search);
    cw_air_bound_init(&search.bound, air, problem->objective, &search.plan);
    double bound_bps = first_bound_bps(&search);
    search.answer.plan = first;
    if (cw_air_count_off(air, &search.answer.plan) == 0)
        consider(&search, &search.answer.plan);
    must_stop(&search);
    bool is_in_reach = cw_air_radio_count(air) + air->users.count <= MOST_DEPTH;
    if (is_in_reach)
        tune_from(&search, 0);
    search.answer.is_optimal =
        is_in_reach && !search.answer.is_cut_short && search.measure_bps >= 0;
    if (search.answer.is_optimal)
        bound_bps = is_score(&search) ? search.top_measure_bps : search.measure_bps;
    search.answer.bound_bps = fmax(fmax(bound_bps, search.measure_bps), 0);
    cw_air_bound_free(&search.bound);
    cw_air_plan_free(&search.plan);
    free(search.rates_bps);
    free(search.is_plain);
    return search.answer;
}

static struct cw_air_answer solve(const struct cw_air_problem *problem)
{
    return cw_air_prove(problem, cw_air_annealing.solve(problem).plan);
}

const struct cw_air_solver cw_air_exact = {"exact", solve};
