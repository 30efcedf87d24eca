#include "solvers/shared_air/model.h"

#include "solvers/shared_air/coupling.h"
#include "solvers/shared_air/guess.h"

/* Keeps a sum of shares strictly under a primary user's limit, whatever the rounding. */
#define LIMIT_MARGIN 1e-6

/* A few samples leave gaps that a plan could slip through, so guesses count as this much error. */
#define GUESS_ERROR_DB 3.4

struct builder {
    struct cw_air_model *model;
    const struct cw_air *air;
    const struct cw_air_plan *plan;
    struct cw_index place_of_station;
    struct cw_index is_sending; /* of the stations outside the model that were looked at */
    cw_air_paths guess;
    double level_shares[CW_MAX_POWER_LEVELS + 1];
};

static uint32_t place_of(const struct builder *builder, uint32_t station)
{
    return cw_index_get(&builder->place_of_station, station);
}

static double power_w(const struct builder *builder, uint32_t station, uint32_t level)
{
    return builder->air->stations.items[station].max_power_w * builder->level_shares[level];
}

static const uint16_t *levels_of(const struct builder *builder, uint32_t station)
{
    return &builder->plan->levels[(size_t)station * builder->model->channels];
}

/* An access point with no users disturbs nobody. */
static bool is_sending(struct builder *builder, uint32_t station)
{
    const struct cw_air_station *own = &builder->air->stations.items[station];
    if (!builder->model->is_wifi || own->has_other_users)
        return true;
    uint32_t known = cw_index_get(&builder->is_sending, station);
    if (known != CW_NONE)
        return known;
    bool has_user = false;
    for (size_t i = 0; i < own->users.count && !has_user; i++)
        has_user =
            builder->plan->radios[own->users.items[i].to] / builder->model->channels == station;
    cw_index_put(&builder->is_sending, station, has_user);
    return has_user;
}

static void choose_stations(struct builder *builder)
{
    struct cw_air_model *model = builder->model;
    const struct cw_air_request *request = model->request;
    for (size_t i = 0; i < request->mover_count; i++)
        CW_PUSH(model->stations, request->movers[i]);
    cw_air_add_coupled(builder->air, &model->stations,
                       CW_MIN(request->onlookers, CW_MAX_ONLOOKERS));
    model->row = (uint32_t)(model->stations.count + CW_LANES - 1) / CW_LANES * CW_LANES;
    model->width = model->row + model->channels;
    model->is_busy = cw_alloc(model->row, sizeof *model->is_busy);
    for (uint32_t place = 0; place < model->stations.count; place++) {
        uint32_t station = model->stations.items[place];
        cw_index_put(&builder->place_of_station, station, place);
        model->is_busy[place] = builder->air->stations.items[station].has_other_users ||
                                (!model->is_wifi && place >= model->movers);
    }
}

/* More than the top level if none reaches. */
static uint32_t least_level(const struct builder *builder, struct cw_air_path path)
{
    uint32_t low = 1, high = builder->model->levels + 1;
    while (low < high) {
        uint32_t middle = (low + high) / 2;
        if (power_w(builder, path.to, middle) * path.gain >=
            builder->air->spectrum->receive_threshold_w)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

/* Without steering a user goes to any station that is loudest. With it, only a mover can take one
 * in or give one up. */
static bool may_serve(const struct cw_air_model *model, uint32_t place, uint32_t level)
{
    if (place >= model->movers)
        return !model->is_steered && place != CW_NONE && level <= model->levels;
    for (struct cw_air_seat radio = {place, 0}; radio.channel < model->channels; radio.channel++)
        if (level <= cw_model_ceiling(model, radio))
            return true;
    return false;
}

/* A user's present station is always among them: it hears that one, whatever was measured. */
static void find_servers(const struct builder *builder, struct cw_model_user *user,
                         const cw_air_paths *paths)
{
    const struct cw_air_model *model = builder->model;
    bool awaits_home = user->home.station != CW_NONE;
    if (model->is_steered && awaits_home && user->home.station >= model->movers)
        return;
    for (size_t i = 0; i < paths->count && user->server_count < CW_MAX_SERVERS; i++) {
        struct cw_air_path path = paths->items[i];
        uint32_t place = place_of(builder, path.to), level = least_level(builder, path);
        if (awaits_home && place == user->home.station) {
            level = CW_MIN(level, levels_of(builder, path.to)[user->home.channel]);
            awaits_home = false;
        } else if (level > model->levels && !awaits_home) {
            break;
        } else if (user->server_count + awaits_home == CW_MAX_SERVERS ||
                   !may_serve(model, place, level)) {
            continue;
        }
        user->servers[user->server_count++] =
            (struct cw_air_server){(uint16_t)place, (uint16_t)level};
    }
}

/* No sum of a row can overflow. */
static float over_noise(const struct builder *builder, double received_w)
{
    return (float)fmin(received_w / builder->air->spectrum->noise_w, 1e30);
}

static void add_row(struct builder *builder, uint32_t origin, const cw_air_paths *paths)
{
    struct cw_air_model *model = builder->model;
    const double *background_w = builder->air->users.items[origin].background_w;
    CW_RESERVE(model->rows, model->rows.count + model->width);
    float *row = model->rows.items + model->rows.count, *background = row + model->row;
    model->rows.count += model->width;
    for (uint32_t channel = 0; channel < model->channels; channel++)
        background[channel] = 1 + (background_w ? over_noise(builder, background_w[channel]) : 0);
    for (size_t i = 0; i < paths->count; i++) {
        struct cw_air_path path = paths->items[i];
        uint32_t place = place_of(builder, path.to);
        float full = over_noise(builder, cw_air_loudness_w(builder->air, path));
        const uint16_t *levels = levels_of(builder, path.to);
        if (place != CW_NONE)
            row[place] = full;
        else if (is_sending(builder, path.to))
            for (uint32_t channel = 0; channel < model->channels; channel++)
                background[channel] += full * model->level_shares[levels[channel]];
    }
}

/* False, with nothing added, if it has no seat and no mover could give it one. */
static bool add_user(struct cw_air_model *model, struct cw_model_user user)
{
    bool has_mover = false;
    for (size_t i = 0; i < user.server_count; i++) {
        if (user.servers[i].station < model->movers) {
            CW_PUSH(model->audiences[user.servers[i].station], (uint32_t)model->users.count);
            has_mover = true;
        }
    }
    if (has_mover)
        CW_PUSH(model->roamers, (uint32_t)model->users.count);
    else if (user.home.station == CW_NONE)
        return false;
    else
        user.server_count = 0;
    model->is_plain &= user.demand_bps == 0;
    model->total_weight += user.weight;
    CW_PUSH(model->users, user);
    return true;
}

static struct cw_air_seat loudest_seat(const struct builder *builder,
                                       const struct cw_model_user *user, const cw_air_paths *paths)
{
    struct cw_air_seat loudest = CW_NO_SEAT;
    double loudest_w = builder->air->spectrum->receive_threshold_w;
    for (size_t i = 0, k = 0; k < user->server_count; i++) {
        struct cw_air_path path = paths->items[i];
        if (place_of(builder, path.to) != user->servers[k].station)
            continue;
        for (uint32_t channel = 0; channel < builder->model->channels; channel++) {
            double received_w =
                power_w(builder, path.to, levels_of(builder, path.to)[channel]) * path.gain;
            if (received_w >= loudest_w) {
                loudest_w = received_w * (1 + CW_EQUALLY_LOUD);
                loudest = (struct cw_air_seat){user->servers[k].station, channel};
            }
        }
        k++;
    }
    return loudest;
}

static void add_free_samples(struct builder *builder, const struct cw_model_user *user)
{
    for (uint32_t sample = 0; sample < CW_GUESSES; sample++) {
        struct cw_model_user copy = *user;
        cw_air_guess(builder->air, &builder->air->users.items[user->origin], sample,
                     &builder->guess);
        find_servers(builder, &copy, &builder->guess);
        struct cw_air_seat loudest = loudest_seat(builder, &copy, &builder->guess);
        copy.home = loudest.station == CW_NONE ? copy.home : loudest;
        copy.weight = 1;
        if (add_user(builder->model, copy))
            add_row(builder, user->origin, &builder->guess);
    }
}

static bool needs_guess(const struct cw_air_user *user)
{
    return user->is_guessed && user->stations.count == 1;
}

static bool has_guesses(const struct builder *builder)
{
    const struct cw_air *air = builder->air;
    for (size_t place = 0; place < builder->model->stations.count; place++) {
        const cw_air_paths *paths =
            &air->stations.items[builder->model->stations.items[place]].users;
        for (size_t i = 0; i < paths->count; i++)
            if (needs_guess(&air->users.items[paths->items[i].to]))
                return true;
    }
    return false;
}

static void consider_user(struct builder *builder, uint32_t origin, struct cw_air_seat home)
{
    struct cw_air_model *model = builder->model;
    const struct cw_air_user *source = &builder->air->users.items[origin];
    struct cw_model_user user = {.samples = 1,
                                 .weight = model->whole,
                                 .origin = origin,
                                 .home = home,
                                 .demand_bps = source->demand_bps};
    if (needs_guess(source) && !model->is_steered) {
        add_free_samples(builder, &user);
        return;
    }
    user.samples = needs_guess(source) ? CW_GUESSES : 1;
    find_servers(builder, &user, &source->stations);
    if (!add_user(model, user))
        return;
    for (uint32_t sample = 0; sample < user.samples; sample++) {
        if (needs_guess(source))
            cw_air_guess(builder->air, source, sample, &builder->guess);
        add_row(builder, origin, needs_guess(source) ? &builder->guess : &source->stations);
    }
}

/* Those that the model's stations serve, and those with no radio that hear a mover. A guessed user
 * with no radio may have gone to any station, so those of onlookers count too. */
static void choose_users(struct builder *builder)
{
    struct cw_air_model *model = builder->model;
    cw_positions unserved = {0};
    model->audiences = cw_alloc(model->movers, sizeof *model->audiences);
    for (uint32_t place = 0; place < model->stations.count; place++) {
        uint32_t station = model->stations.items[place];
        const cw_air_paths *paths = &builder->air->stations.items[station].users;
        for (size_t i = 0; i < paths->count; i++) {
            uint32_t user = paths->items[i].to, radio = builder->plan->radios[user];
            if (radio != CW_NONE && builder->plan->levels[radio] > 0) {
                if (radio / model->channels == station)
                    consider_user(builder, user,
                                  (struct cw_air_seat){place, radio % model->channels});
            } else if (place < model->movers || needs_guess(&builder->air->users.items[user])) {
                CW_PUSH(unserved, user);
            }
        }
    }
    cw_positions_sort(&unserved);
    for (size_t i = 0; i < unserved.count; i++)
        consider_user(builder, unserved.items[i], CW_NO_SEAT);
    free(unserved.items);
    for (size_t user = 0, first = 0; user < model->users.count; user++) {
        model->users.items[user].received = &model->rows.items[first];
        first += (size_t)model->users.items[user].samples * model->width;
    }
}

static float chance_unheard(const struct builder *builder, double received_w)
{
    return cw_curve_at(&builder->model->shortfall,
                       (float)fmin(received_w / builder->air->spectrum->carrier_sense_w, 1e30));
}

static void sense_carriers(struct builder *builder, uint32_t place)
{
    struct cw_air_model *model = builder->model;
    uint32_t station = model->stations.items[place];
    const cw_air_paths *paths = &builder->air->stations.items[station].stations;
    float *unheard = &model->unheard[(size_t)place * (model->levels + 1) * model->row];
    for (size_t i = 0; i < (size_t)(model->levels + 1) * model->row; i++)
        unheard[i] = 1;
    for (size_t i = 0; i < paths->count; i++) {
        struct cw_air_path path = paths->items[i];
        uint32_t other = place_of(builder, path.to);
        for (uint32_t level = 1; other != CW_NONE && level <= model->levels; level++)
            unheard[level * model->row + other] =
                chance_unheard(builder, power_w(builder, station, level) * path.gain);
        if (other != CW_NONE || !is_sending(builder, path.to))
            continue;
        const uint16_t *levels = levels_of(builder, path.to);
        for (uint32_t channel = 0; channel < model->channels; channel++)
            model->outer_contenders[place * model->channels + channel] +=
                1 - chance_unheard(builder, power_w(builder, path.to, levels[channel]) * path.gain);
    }
}

static void add_primary(struct builder *builder, const struct cw_air_primary *origin)
{
    struct cw_air_model *model = builder->model;
    struct cw_model_primary primary = {.channel = origin->channel};
    double left_w = origin->limit_w * (1 - LIMIT_MARGIN), most_w = 0;
    for (size_t i = 0; i < origin->stations.count; i++) {
        struct cw_air_path path = origin->stations.items[i];
        uint32_t place = place_of(builder, path.to);
        if (place < model->movers)
            most_w += primary.shares[place] = cw_air_loudness_w(builder->air, path);
        else
            left_w -=
                power_w(builder, path.to, levels_of(builder, path.to)[origin->channel]) * path.gain;
    }
    for (uint32_t place = 0; place < model->movers; place++)
        primary.shares[place] /= fmax(left_w, origin->limit_w * 1e-12);
    if (most_w > left_w)
        CW_PUSH(model->primaries, primary);
}

static void add_primaries(struct builder *builder)
{
    cw_positions near = {0};
    for (uint32_t place = 0; place < builder->model->movers; place++) {
        const cw_air_paths *paths =
            &builder->air->stations.items[builder->model->stations.items[place]].primaries;
        for (size_t i = 0; i < paths->count; i++)
            CW_PUSH(near, paths->items[i].to);
    }
    cw_positions_sort(&near);
    for (size_t i = 0; i < near.count; i++)
        add_primary(builder, &builder->air->primaries.items[near.items[i]]);
    free(near.items);
}

static void draw_curves(struct cw_air_model *model)
{
    const struct cw_air *air = model->request->air;
    double guessed = 0;
    for (size_t i = 0; i < model->users.count; i++)
        if (needs_guess(&air->users.items[model->users.items[i].origin]))
            guessed += (double)model->users.items[i].weight / model->total_weight;
    double error_db = hypot(model->request->error_db, GUESS_ERROR_DB * sqrt(guessed));
    model->is_uncertain = error_db > 0;
    cw_expect_shortfall(&model->shortfall, error_db);
    /* An SINR has the errors of a signal and of an interferer. */
    cw_expect_log_speed(&model->log_speed, air->spectrum, hypot(error_db, error_db));
}

struct cw_air_model *cw_air_model_new(const struct cw_air_request *request,
                                      const struct cw_air_plan *plan)
{
    const struct cw_spectrum *spectrum = request->air->spectrum;
    struct cw_air_model *model = cw_alloc(1, sizeof *model);
    struct builder builder = {.model = model, .air = request->air, .plan = plan};
    model->request = request;
    model->channels = spectrum->channels;
    model->levels = spectrum->power_levels;
    model->movers = (uint32_t)request->mover_count;
    model->is_wifi = spectrum->air == CW_AIR_WIFI;
    model->is_steered = cw_air_is_steered(spectrum);
    model->is_plain = request->objective == CW_OBJECTIVE_PROPORTIONAL;
    model->receive_threshold = over_noise(&builder, spectrum->receive_threshold_w);
    for (uint32_t level = 0; level <= model->levels; level++) {
        builder.level_shares[level] = cw_level_share(spectrum, level);
        model->level_shares[level] = (float)builder.level_shares[level];
    }
    choose_stations(&builder);
    model->whole = !model->is_steered && has_guesses(&builder) ? CW_GUESSES : 1;
    choose_users(&builder);
    draw_curves(model);
    if (model->is_wifi) {
        size_t count = model->stations.count;
        model->unheard = cw_alloc(count * (model->levels + 1) * model->row, sizeof(float));
        model->outer_contenders = cw_alloc(count * model->channels, sizeof(float));
        for (uint32_t place = 0; place < count; place++)
            sense_carriers(&builder, place);
    }
    add_primaries(&builder);
    cw_index_free(&builder.place_of_station);
    cw_index_free(&builder.is_sending);
    free(builder.guess.items);
    return model;
}

void cw_air_model_free(struct cw_air_model *model)
{
    for (uint32_t mover = 0; mover < model->movers; mover++)
        free(model->audiences[mover].items);
    free(model->audiences);
    free(model->roamers.items);
    free(model->stations.items);
    free(model->users.items);
    free(model->primaries.items);
    free(model->unheard);
    free(model->outer_contenders);
    free(model->is_busy);
    free(model->rows.items);
    free(model);
}
