#include "solvers/shared_air/model.h"

#include "solvers/shared_air/coupling.h"

/* A gain that is guessed, and not measured, has about this standard error. */
#define GUESS_ERROR_DB 8.0

/* Keeps a sum of shares strictly under a primary user's limit, whatever the rounding. */
#define LIMIT_MARGIN 1e-6

struct builder {
    struct cw_air_model *model;
    const struct cw_air *air;
    const struct cw_air_plan *plan;
    struct cw_index place_of_station;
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

static double present_power_w(const struct builder *builder, uint32_t station, uint32_t channel)
{
    return power_w(builder, station,
                   builder->plan->levels[station * builder->model->channels + channel]);
}

static void choose_stations(struct builder *builder)
{
    struct cw_air_model *model = builder->model;
    const struct cw_air_request *request = model->request;
    for (size_t i = 0; i < request->mover_count; i++)
        CW_PUSH(model->stations, request->movers[i]);
    cw_air_add_coupled(builder->air, &model->stations, request->onlookers);
    model->row = (uint32_t)(model->stations.count + CW_LANES - 1) / CW_LANES * CW_LANES;
    model->is_busy = cw_alloc(model->row, sizeof *model->is_busy);
    for (uint32_t place = 0; place < model->stations.count; place++) {
        uint32_t station = model->stations.items[place];
        cw_index_put(&builder->place_of_station, station, place);
        model->is_busy[place] = builder->air->stations.items[station].has_other_users ||
                                (!model->is_wifi && place >= model->movers);
    }
}

/* Without steering a user goes to any station that is loudest. With it, only a mover can take one
 * in or give one up. */
static void find_servers(const struct builder *builder, struct cw_model_user *user, uint32_t home)
{
    const struct cw_air_model *model = builder->model;
    const struct cw_air_user *origin = &builder->air->users.items[user->origin];
    size_t count = origin->is_guessed ? 1 : origin->stations.count;
    double threshold_w = builder->air->spectrum->receive_threshold_w;
    bool has_mover = false;
    if (model->is_steered && home != CW_NONE && home >= model->movers)
        return;
    for (size_t i = 0; i < count && user->server_count < CW_MAX_SERVERS; i++) {
        struct cw_air_path path = origin->stations.items[i];
        struct cw_air_server server = {place_of(builder, path.to), 1};
        if (power_w(builder, path.to, model->levels) * path.gain < threshold_w)
            break;
        if (server.station >= (model->is_steered ? model->movers : model->stations.count))
            continue;
        while (power_w(builder, path.to, server.least_level) * path.gain < threshold_w)
            server.least_level++;
        user->servers[user->server_count++] = server;
        has_mover |= server.station < model->movers;
    }
    if (!has_mover)
        user->server_count = 0;
}

static void consider_user(struct builder *builder, uint32_t origin, uint32_t home)
{
    struct cw_air_model *model = builder->model;
    const struct cw_air_user *source = &builder->air->users.items[origin];
    struct cw_model_user user = {.origin = origin, .demand_bps = source->demand_bps};
    user.log_speed = source->is_guessed ? &model->guessed_log_speed : &model->log_speed;
    find_servers(builder, &user, home);
    if (home == CW_NONE && user.server_count == 0)
        return;
    for (size_t i = 0; i < user.server_count; i++)
        if (user.servers[i].station < model->movers)
            CW_PUSH(model->audiences[user.servers[i].station], (uint32_t)model->users.count);
    if (user.server_count > 0)
        CW_PUSH(model->roamers, (uint32_t)model->users.count);
    model->is_plain &= user.demand_bps == 0;
    CW_PUSH(model->users, user);
}

/* Those that the model's stations serve, and those with no radio that hear a mover. */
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
            if (radio == CW_NONE && place < model->movers)
                CW_PUSH(unserved, user);
            else if (radio != CW_NONE && radio / model->channels == station)
                consider_user(builder, user, place);
        }
    }
    cw_positions_sort(&unserved);
    for (size_t i = 0; i < unserved.count; i++)
        consider_user(builder, unserved.items[i], CW_NONE);
    free(unserved.items);
}

/* No sum of a row can overflow. */
static float over_noise(const struct builder *builder, double received_w)
{
    return (float)fmin(received_w / builder->air->spectrum->noise_w, 1e30);
}

static void fill_rows(struct builder *builder, struct cw_model_user *user, float *row)
{
    const struct cw_air_model *model = builder->model;
    const struct cw_air_user *origin = &builder->air->users.items[user->origin];
    float *background = row + model->row;
    for (uint32_t channel = 0; channel < model->channels; channel++)
        background[channel] =
            1 + (origin->background_w ? over_noise(builder, origin->background_w[channel]) : 0);
    for (size_t i = 0; i < origin->stations.count; i++) {
        struct cw_air_path path = origin->stations.items[i];
        uint32_t place = place_of(builder, path.to);
        float full = over_noise(builder, power_w(builder, path.to, model->levels) * path.gain);
        const uint16_t *levels = &builder->plan->levels[path.to * model->channels];
        if (place != CW_NONE)
            row[place] = full;
        for (uint32_t channel = 0; place == CW_NONE && channel < model->channels; channel++)
            background[channel] += full * model->level_shares[levels[channel]];
    }
    user->received = row;
    user->background = background;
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
        for (uint32_t channel = 0; other == CW_NONE && channel < model->channels; channel++)
            model->outer_contenders[place * model->channels + channel] +=
                1 - chance_unheard(builder, present_power_w(builder, path.to, channel) * path.gain);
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
            most_w += primary.shares[place] = power_w(builder, path.to, model->levels) * path.gain;
        else
            left_w -= present_power_w(builder, path.to, origin->channel) * path.gain;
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

/* An SINR has the errors of a signal and of an interferer. */
static void draw_curves(struct cw_air_model *model)
{
    const struct cw_spectrum *spectrum = model->request->air->spectrum;
    double error_db = model->request->error_db;
    bool has_guess = false;
    for (size_t i = 0; i < model->users.count; i++)
        has_guess |= model->users.items[i].log_speed == &model->guessed_log_speed;
    cw_expect_shortfall(&model->shortfall, error_db);
    cw_expect_log_speed(&model->log_speed, spectrum, hypot(error_db, error_db));
    if (has_guess)
        cw_expect_log_speed(&model->guessed_log_speed, spectrum, hypot(error_db, GUESS_ERROR_DB));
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
    model->level_shares = cw_alloc(model->levels + 1, sizeof(float));
    for (uint32_t level = 0; level <= model->levels; level++) {
        builder.level_shares[level] = cw_level_share(spectrum, level);
        model->level_shares[level] = (float)builder.level_shares[level];
    }
    choose_stations(&builder);
    choose_users(&builder);
    draw_curves(model);
    size_t width = model->row + model->channels, count = model->stations.count;
    model->rows = cw_alloc(model->users.count * width, sizeof(float));
    for (size_t user = 0; user < model->users.count; user++)
        fill_rows(&builder, &model->users.items[user], &model->rows[user * width]);
    if (model->is_wifi) {
        model->unheard = cw_alloc(count * (model->levels + 1) * model->row, sizeof(float));
        model->outer_contenders = cw_alloc(count * model->channels, sizeof(float));
        for (uint32_t place = 0; place < count; place++)
            sense_carriers(&builder, place);
    }
    add_primaries(&builder);
    cw_index_free(&builder.place_of_station);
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
    free(model->level_shares);
    free(model->unheard);
    free(model->outer_contenders);
    free(model->is_busy);
    free(model->rows);
    free(model);
}
