#include "solvers/cells/joint_model.h"

#include "radio/quiet_levels.h"

struct builder {
    const struct cw_joint_request *request;
    const struct cw_spectrum *spectrum;
    struct cw_joint_model *model;
    uint32_t *station_of_place;           /* CW_NONE for one that is left out */
    uint32_t channel_of[CW_MAX_CHANNELS]; /* likewise */
    struct cw_quiet_levels quiet;
    struct cw_index taken;        /* the keys of the users of links that stay */
    struct cw_index first_offers; /* by user's key */
    const struct cw_cell *stations[CW_JOINT_STATIONS];
    struct cw_terminal users[CW_JOINT_OFFERS];
};

/* The few items of the highest merit seen so far, best first. */
struct shortlist {
    uint32_t count, limit;
    uint32_t items[CW_JOINT_CELL_USERS];
    double merits[CW_JOINT_CELL_USERS];
};

static bool would_list(const struct shortlist *list, double merit)
{
    return list->count < list->limit || merit > list->merits[list->count - 1];
}

static void shortlist(struct shortlist *list, uint32_t item, double merit)
{
    if (!would_list(list, merit))
        return;
    list->count = CW_MIN(list->count + 1, list->limit);
    uint32_t at = list->count - 1;
    for (; at > 0 && list->merits[at - 1] < merit; at--) {
        list->items[at] = list->items[at - 1];
        list->merits[at] = list->merits[at - 1];
    }
    list->items[at] = item;
    list->merits[at] = merit;
}

/* A rival's gain to the leader or, where that is not known, its greatest to the leader's users. */
static double loudness(const struct cw_neighbourhood *leader, const struct cw_cell *rival)
{
    double gain =
        cw_spectrum_gain(leader->spectrum, cw_cell_terminal(leader->own), cw_cell_terminal(rival));
    if (gain > 0)
        return gain;
    for (size_t i = 0; i < leader->own->users.count; i++)
        gain = fmax(gain, cw_cell_gain(leader->spectrum, rival,
                                       cw_user_terminal(&leader->own->users.items[i])));
    return gain;
}

void cw_joint_choose_members(const struct cw_neighbourhood *leader, bool *is_member)
{
    struct shortlist loudest = {.limit = CW_JOINT_MEMBERS};
    for (uint32_t i = 0; i < leader->rival_count; i++) {
        const struct cw_cell *cell = leader->rivals[i].cell;
        if (is_member[i] && cell->users.count > 0)
            shortlist(&loudest, i, loudness(leader, cell));
        is_member[i] = false;
    }
    for (uint32_t i = 0; i < loudest.count; i++)
        is_member[loudest.items[i]] = true;
}

static uint32_t quiet_level(const struct builder *builder, const struct cw_cell *cell,
                            struct cw_terminal user, uint32_t most)
{
    if (!cw_cells_measure(builder->spectrum))
        return cw_quiet_level_between(&builder->quiet, cw_cell_terminal(cell), user, most);
    uint32_t level =
        cw_radio_quiet_level(builder->spectrum, cw_cell_gain(builder->spectrum, cell, user));
    return CW_MIN(level, most);
}

static void choose_stations(struct builder *builder)
{
    const struct cw_neighbourhood *leader = builder->request->neighbourhood;
    CW_SCRATCH bool *is_member = cw_alloc(leader->rival_count, sizeof *is_member);
    for (size_t i = 0; i < leader->rival_count; i++)
        is_member[i] = builder->request->rooms[i] != NULL;
    cw_joint_choose_members(leader, is_member);
    for (uint32_t place = 0; place <= leader->rival_count; place++) {
        builder->station_of_place[place] = CW_NONE;
        if (place > 0 && !is_member[place - 1])
            continue;
        uint32_t station = builder->model->station_count++;
        builder->model->places[station] = place;
        builder->station_of_place[place] = station;
        builder->stations[station] = cw_joint_cell(builder->request, place);
    }
}

static void choose_channels(struct builder *builder, struct cw_random *random)
{
    struct cw_joint_model *model = builder->model;
    for (uint32_t channel = 0; channel < builder->spectrum->channels; channel++) {
        builder->channel_of[channel] = CW_NONE;
        if (cw_random_below(random, builder->spectrum->channels - channel) <
            CW_JOINT_CHANNELS - model->channel_count) {
            builder->channel_of[channel] = model->channel_count;
            model->channels[model->channel_count++] = channel;
        }
    }
}

static void note_taken_users(struct builder *builder)
{
    for (size_t place = 0; place <= builder->request->neighbourhood->rival_count; place++) {
        const struct cw_cell *cell = cw_joint_cell(builder->request, place);
        for (size_t i = 0; i < cell->links.count; i++)
            if (builder->station_of_place[place] == CW_NONE ||
                builder->channel_of[cell->links.items[i].channel] == CW_NONE)
                cw_index_put(&builder->taken, cell->users.items[cell->links.items[i].user].key, 0);
    }
}

/* Rooms come from other stations, so the cell's own ceiling has the last word. */
static uint32_t room_of(const struct builder *builder, uint32_t place, uint32_t user,
                        uint32_t channel)
{
    uint32_t level =
        cw_cell_ceiling(cw_joint_cell(builder->request, place), builder->spectrum, user, channel);
    if (place == 0)
        return level;
    return CW_MIN(level,
                  builder->request->rooms[place - 1][user * builder->spectrum->channels + channel]);
}

static bool is_open(const struct builder *builder, uint32_t place, uint32_t user)
{
    uint64_t key = cw_joint_cell(builder->request, place)->users.items[user].key;
    if (cw_index_get(&builder->taken, key) != CW_NONE)
        return false;
    for (uint32_t i = 0; i < builder->model->channel_count; i++)
        if (room_of(builder, place, user, builder->model->channels[i]) > 0)
            return true;
    return false;
}

/* High levels differ so little that most are interpolated. That only guides the search: the gain of
 * a move is worked out afresh. */
static void fill_rates(struct cw_joint_offer *offer, const struct cw_spectrum *spectrum,
                       double gain, uint32_t top)
{
    for (uint32_t known = 0; known < top;) {
        uint32_t stride = offer->rates[known] > 0 ? CW_MIN(1 + known / 16, top - known) : 1;
        double rate_bps = cw_radio_rate_bps(spectrum, gain, known + stride);
        float rate = (float)(rate_bps / spectrum->channel_width_hz);
        float slope = (rate - offer->rates[known]) / (float)stride;
        for (uint32_t i = 0; i < stride; i++)
            offer->rates[known + stride - i] = rate - slope * (float)i;
        if (rate_bps == 0)
            offer->least_level++;
        known += stride;
    }
}

static uint16_t add_offer(struct builder *builder, uint32_t station, uint32_t user)
{
    struct cw_joint_model *model = builder->model;
    const struct cw_spectrum *spectrum = builder->spectrum;
    uint32_t place = model->places[station], id = model->offer_count++, top = 0;
    const struct cw_cell_user *site = &cw_joint_cell(builder->request, place)->users.items[user];
    if (cw_index_get(&builder->first_offers, site->key) == CW_NONE)
        cw_index_put(&builder->first_offers, site->key, id);
    builder->users[id] = cw_user_terminal(site);
    struct cw_joint_offer *offer = &model->offers[id];
    *offer =
        (struct cw_joint_offer){.quiet = model->offers[0].quiet,
                                .least_level = 1,
                                .station = (uint16_t)station,
                                .user = (uint16_t)cw_index_get(&builder->first_offers, site->key),
                                .cell_user = (uint16_t)user,
                                .rates = model->rates + (size_t)id * (spectrum->power_levels + 1)};
    for (uint32_t other = 0; other < model->station_count; other++)
        if (other != station)
            offer->quiet.of[other] = (int16_t)quiet_level(
                builder, builder->stations[other], builder->users[id], spectrum->power_levels);
    for (uint32_t i = 0; i < model->channel_count; i++) {
        offer->room[i] = (int16_t)room_of(builder, place, user, model->channels[i]);
        top = CW_MAX(top, (uint32_t)offer->room[i]);
    }
    fill_rates(offer, spectrum, site->gain, top);
    return (uint16_t)id;
}

/* A station's offers are to the users that it serves now, and then to the loudest of the rest. */
static void add_offers(struct builder *builder, uint32_t station)
{
    struct cw_joint_model *model = builder->model;
    uint32_t place = model->places[station];
    const struct cw_cell *cell = cw_joint_cell(builder->request, place);
    bool is_offered[CW_MAX_CELL_USERS] = {false};
    struct shortlist best = {.limit = CW_JOINT_CELL_USERS};
    for (size_t i = 0; i < cell->links.count; i++) {
        struct cw_link link = cell->links.items[i];
        uint32_t channel = builder->channel_of[link.channel];
        if (channel == CW_NONE || is_offered[link.user] || !is_open(builder, place, link.user))
            continue;
        is_offered[link.user] = true;
        best.limit--;
        model->start.offers[channel][station] = add_offer(builder, station, link.user);
    }
    for (uint32_t user = 0; user < cell->users.count; user++)
        if (!is_offered[user] && would_list(&best, cell->users.items[user].gain) &&
            is_open(builder, place, user))
            shortlist(&best, user, cell->users.items[user].gain);
    for (uint32_t i = 0; i < best.count; i++)
        add_offer(builder, station, best.items[i]);
}

/* Narrows every offer's room on a channel to what a link that stays there leaves. */
static void respect(struct builder *builder, const struct cw_cell *cell, struct cw_link link)
{
    struct cw_joint_model *model = builder->model;
    uint32_t channel = builder->channel_of[link.channel], caps[CW_JOINT_STATIONS] = {0};
    for (uint32_t station = 0; station < model->station_count; station++)
        caps[station] = quiet_level(builder, builder->stations[station],
                                    cw_user_terminal(&cell->users.items[link.user]),
                                    builder->spectrum->power_levels);
    for (uint32_t id = 1; id < model->offer_count; id++) {
        int16_t *room = &model->offers[id].room[channel];
        *room = (int16_t)CW_MIN(*room, (int16_t)caps[model->offers[id].station]);
        if (*room > 0 && quiet_level(builder, cell, builder->users[id], link.level) < link.level)
            *room = 0;
    }
}

static void narrow_rooms(struct builder *builder)
{
    struct cw_joint_model *model = builder->model;
    for (size_t place = 1; place <= builder->request->neighbourhood->rival_count; place++) {
        const struct cw_cell *cell = cw_joint_cell(builder->request, place);
        for (size_t i = 0; builder->station_of_place[place] == CW_NONE && i < cell->links.count;
             i++)
            if (builder->channel_of[cell->links.items[i].channel] != CW_NONE)
                respect(builder, cell, cell->links.items[i]);
    }
    for (uint32_t id = 1; id < model->offer_count; id++)
        for (uint32_t channel = 0; channel < model->channel_count; channel++)
            if (model->offers[id].room[channel] < model->offers[id].least_level)
                model->offers[id].room[channel] = 0;
}

struct cw_joint_model *cw_joint_model_new(const struct cw_joint_request *request,
                                          struct cw_random *random)
{
    const struct cw_spectrum *spectrum = request->neighbourhood->spectrum;
    struct cw_joint_model *model = cw_alloc(1, sizeof *model);
    struct builder builder = {
        .request = request,
        .spectrum = spectrum,
        .model = model,
        .station_of_place = cw_alloc(1 + request->neighbourhood->rival_count, sizeof(uint32_t))};
    cw_quiet_levels_init(&builder.quiet, spectrum);
    choose_stations(&builder);
    choose_channels(&builder, random);
    note_taken_users(&builder);
    model->claim_cost = (float)fmin(request->least_gain_bps / spectrum->channel_width_hz, 1e9);
    model->rates = cw_alloc((size_t)CW_JOINT_OFFERS * (spectrum->power_levels + 1), sizeof(float));
    model->offers[model->offer_count++].rates = model->rates;
    for (size_t station = 0; station < CW_JOINT_STATIONS; station++)
        model->offers[0].quiet.of[station] = (int16_t)spectrum->power_levels;
    for (uint32_t station = 0; station < model->station_count; station++)
        add_offers(&builder, station);
    narrow_rooms(&builder);
    cw_index_free(&builder.taken);
    cw_index_free(&builder.first_offers);
    free(builder.station_of_place);
    return model;
}

void cw_joint_model_free(struct cw_joint_model *model)
{
    free(model->rates);
    free(model);
}
