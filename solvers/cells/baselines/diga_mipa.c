/* DIGA and MIPA, the baselines of Guo's thesis, sections 5.3.3 and 5.3.4. Both add one link at a
 * time, the one with the least penalty among those that harm nobody, until none is left. Of equal
 * penalties the greater rate wins. */
#include "solvers/cells/central.h"

struct candidate {
    struct cw_link link; /* of level 0 if there is none */
    double penalty, rate_bps;
};

/* One channel of one station. */
struct slot {
    struct candidate best;
    bool is_fresh;
};

struct station {
    uint32_t *room; /* by user and channel: the top level of a link that could still be added */
    struct slot *slots;
    struct slot overall;
};

struct server {
    uint32_t station, user;
};

/* A link that an unserved user could still get on the channel in question. */
struct prospect {
    struct server server;
    const struct cw_rival *view; /* how its station sees the one in question, if as a rival */
    uint32_t origin, level;
    double rate_bps;
};

struct allocation {
    struct cw_central central;
    const struct cw_spectrum *spectrum;
    bool weighs_capacity; /* DIGA */
    struct station *stations;
    CW_LIST(struct server) * servers;   /* by the network's user */
    CW_LIST(struct prospect) prospects; /* in order of user */
    cw_positions users;
    cw_positions stale; /* the stations whose best link may have changed */
    uint32_t *winners;  /* a knock-out tree over the stations: the overall winner is at 1 */
};

static double rate_of(const struct allocation *allocation, struct server server, uint32_t level)
{
    const struct cw_cell *cell = &allocation->central.stations[server.station].cell;
    return cw_radio_rate_bps(allocation->spectrum, cell->users.items[server.user].gain, level);
}

static uint32_t *room_of(const struct allocation *allocation, struct server server,
                         uint32_t channel)
{
    return &allocation->stations[server.station]
                .room[(size_t)server.user * allocation->spectrum->channels + channel];
}

/* The station itself is place 0, and its rivals follow. */
static uint32_t neighbour(const struct allocation *allocation, uint32_t station, size_t place)
{
    return place ? allocation->central.stations[station].rival_stations.items[place - 1] : station;
}

static void gather_prospects(struct allocation *allocation, uint32_t own, uint32_t channel)
{
    const struct cw_central *central = &allocation->central;
    allocation->users.count = allocation->prospects.count = 0;
    for (size_t place = 0; place <= central->stations[own].rivals.count; place++) {
        struct server server = {neighbour(allocation, own, place), 0};
        const cw_positions *origins = &central->stations[server.station].origins;
        for (; server.user < origins->count; server.user++)
            if (*room_of(allocation, server, channel) > 0)
                CW_PUSH(allocation->users, origins->items[server.user]);
    }
    cw_positions_sort(&allocation->users);
    for (size_t i = 0; i < allocation->users.count; i++) {
        uint32_t origin = allocation->users.items[i];
        for (size_t j = 0; j < allocation->servers[origin].count; j++) {
            struct server server = allocation->servers[origin].items[j];
            uint32_t level = *room_of(allocation, server, channel);
            if (level > 0)
                CW_PUSH(allocation->prospects,
                        (struct prospect){server, cw_central_rival(central, server.station, own),
                                          origin, level, rate_of(allocation, server, level)});
        }
    }
}

static double rate_beside(const struct allocation *allocation, const struct prospect *prospect,
                          uint32_t own, struct cw_link link)
{
    if (!prospect->view)
        return prospect->server.station == own ? 0 : prospect->rate_bps;
    uint32_t level =
        cw_rival_room(prospect->view,
                      (struct cw_link){prospect->server.user, link.channel, prospect->level}, link);
    return level == prospect->level ? prospect->rate_bps
                                    : rate_of(allocation, prospect->server, level);
}

/* DIGA's penalty: by how much the link lowers the best rates that the other unserved users could
 * get on its channel. */
static double capacity_loss_bps(const struct allocation *allocation, uint32_t own,
                                struct cw_link link)
{
    const struct prospect *prospects = allocation->prospects.items;
    uint32_t served = allocation->central.stations[own].origins.items[link.user];
    double loss_bps = 0;
    for (size_t i = 0; i < allocation->prospects.count;) {
        uint32_t origin = prospects[i].origin;
        double before_bps = 0, after_bps = 0;
        for (; i < allocation->prospects.count && prospects[i].origin == origin; i++) {
            double left_bps = rate_beside(allocation, &prospects[i], own, link);
            before_bps = CW_MAX(before_bps, prospects[i].rate_bps);
            after_bps = CW_MAX(after_bps, left_bps);
        }
        loss_bps += origin == served ? 0 : before_bps - after_bps;
    }
    return loss_bps;
}

static bool beats(struct candidate a, struct candidate b)
{
    if (a.link.level == 0 || b.link.level == 0)
        return a.link.level > 0;
    return a.penalty != b.penalty ? a.penalty < b.penalty : a.rate_bps > b.rate_bps;
}

static struct candidate best_on(struct allocation *allocation, uint32_t own, uint32_t channel)
{
    struct candidate best = {0};
    bool needs_prospects = allocation->weighs_capacity;
    for (uint32_t user = 0; user < allocation->central.stations[own].origins.count; user++) {
        struct server server = {own, user};
        for (uint32_t level = 1; level <= *room_of(allocation, server, channel); level++) {
            /* MIPA's penalty is the rise in the channel's total power. Under pairwise thresholds
             * no other link needs raising, so that is the link's own. */
            struct candidate next = {
                {user, channel, level}, level, rate_of(allocation, server, level)};
            if (next.rate_bps == 0)
                continue;
            if (needs_prospects)
                gather_prospects(allocation, own, channel);
            needs_prospects = false;
            if (allocation->weighs_capacity)
                next.penalty = capacity_loss_bps(allocation, own, next.link);
            if (beats(next, best))
                best = next;
            else if (next.penalty > best.penalty)
                break; /* more power never lowers a penalty */
        }
    }
    return best;
}

/* Works out a station's best link again, and its place in the knock-out tree. */
static void refresh(struct allocation *allocation, uint32_t own)
{
    struct station *stations = allocation->stations, *station = &stations[own];
    station->overall = (struct slot){.is_fresh = true};
    for (uint32_t channel = 0; channel < allocation->spectrum->channels; channel++) {
        struct slot *slot = &station->slots[channel];
        if (!slot->is_fresh)
            *slot = (struct slot){best_on(allocation, own, channel), true};
        if (beats(slot->best, station->overall.best))
            station->overall.best = slot->best;
    }
    uint32_t *winners = allocation->winners;
    size_t at = allocation->central.count + own;
    for (winners[at] = own; at > 1; at /= 2) {
        uint32_t first = CW_MIN(winners[at], winners[at ^ 1]);
        uint32_t second = CW_MAX(winners[at], winners[at ^ 1]);
        winners[at / 2] =
            beats(stations[second].overall.best, stations[first].overall.best) ? second : first;
    }
}

static void make_stale(struct allocation *allocation, uint32_t own, uint32_t channel)
{
    size_t rivals =
        allocation->weighs_capacity ? allocation->central.stations[own].rivals.count : 0;
    for (size_t place = 0; place <= rivals; place++) {
        uint32_t position = neighbour(allocation, own, place);
        struct station *station = &allocation->stations[position];
        if (station->overall.is_fresh)
            CW_PUSH(allocation->stale, position);
        station->overall.is_fresh = station->slots[channel].is_fresh = false;
    }
}

static void lower_room(struct allocation *allocation, struct server server, uint32_t channel,
                       uint32_t level)
{
    uint32_t *room = room_of(allocation, server, channel);
    if (level >= *room)
        return;
    *room = rate_of(allocation, server, level) > 0 ? level : 0;
    uint32_t origin = allocation->central.stations[server.station].origins.items[server.user];
    for (size_t i = 0; i < allocation->servers[origin].count; i++)
        make_stale(allocation, allocation->servers[origin].items[i].station, channel);
}

static void add_link(struct allocation *allocation, uint32_t own, struct cw_link link)
{
    struct cw_central_station *station = &allocation->central.stations[own];
    CW_PUSH(station->cell.links, link);
    struct cw_link *links = station->cell.links.items;
    for (size_t i = station->cell.links.count - 1; i > 0 && links[i - 1].channel > link.channel;
         i--) {
        links[i] = links[i - 1];
        links[i - 1] = link;
    }
    uint32_t origin = station->origins.items[link.user];
    for (size_t i = 0; i < allocation->servers[origin].count; i++)
        for (uint32_t channel = 0; channel < allocation->spectrum->channels; channel++)
            lower_room(allocation, allocation->servers[origin].items[i], channel, 0);
    for (size_t place = 0; place <= station->rivals.count; place++) {
        struct server server = {neighbour(allocation, own, place), 0};
        const struct cw_rival *view = cw_central_rival(&allocation->central, server.station, own);
        for (; server.user < allocation->central.stations[server.station].origins.count;
             server.user++) {
            struct cw_link wish = {server.user, link.channel,
                                   *room_of(allocation, server, link.channel)};
            lower_room(allocation, server, link.channel,
                       view ? cw_rival_room(view, wish, link) : 0);
        }
    }
}

static void open_station(struct allocation *allocation, uint32_t own)
{
    const cw_positions *origins = &allocation->central.stations[own].origins;
    struct station *station = &allocation->stations[own];
    struct cw_neighbourhood neighbourhood = cw_central_neighbourhood(&allocation->central, own);
    station->slots = cw_alloc(allocation->spectrum->channels, sizeof *station->slots);
    station->room =
        cw_alloc(origins->count * allocation->spectrum->channels, sizeof *station->room);
    cw_move_room(&neighbourhood, NULL, station->room);
    for (uint32_t user = 0; user < origins->count; user++)
        CW_PUSH(allocation->servers[origins->items[user]], (struct server){own, user});
}

static bool add_best_link(struct allocation *allocation, struct cw_deadline deadline)
{
    for (; allocation->stale.count > 0; allocation->stale.count--) {
        if (cw_central_must_stop(&allocation->central, deadline))
            return false;
        refresh(allocation, allocation->stale.items[allocation->stale.count - 1]);
    }
    uint32_t winner = allocation->winners[1];
    struct cw_link link = allocation->stations[winner].overall.best.link;
    if (link.level > 0)
        add_link(allocation, winner, link);
    return link.level > 0;
}

/* The first look at every station may take half the time. Those that it does not get to stay out,
 * so that some time is left for adding links. */
static void add_links(struct allocation *allocation, struct cw_deadline deadline)
{
    struct cw_central *central = &allocation->central;
    struct cw_deadline halfway =
        cw_deadline_share(cw_deadline_earlier(deadline, central->cutoff), 0.5);
    for (size_t at = 2 * central->count; at-- > 1;)
        allocation->winners[at] =
            at >= central->count ? (uint32_t)(at - central->count) : allocation->winners[2 * at];
    for (uint32_t own = 0; own < central->count && !cw_central_must_stop(central, halfway); own++)
        refresh(allocation, own);
    while (central->count > 0 && add_best_link(allocation, deadline))
        continue;
}

static void allocate(const struct cw_cells_request *request, bool weighs_capacity,
                     struct cw_plan *plan)
{
    const struct cw_network *network = request->network;
    size_t users = network->surroundings.sites[CW_USERS].count;
    struct allocation allocation = {.spectrum = &network->spectrum,
                                    .weighs_capacity = weighs_capacity,
                                    .servers = cw_alloc(users, sizeof *allocation.servers)};
    cw_central_init_by(&allocation.central, network, request->cutoff);
    size_t count = allocation.central.count;
    allocation.stations = cw_alloc(count, sizeof *allocation.stations);
    allocation.winners = cw_alloc(2 * count, sizeof *allocation.winners);
    for (uint32_t own = 0; own < count; own++)
        open_station(&allocation, own);
    add_links(&allocation, request->deadline);
    cw_central_to_plan(&allocation.central, plan);
    for (size_t i = 0; i < count; i++) {
        free(allocation.stations[i].room);
        free(allocation.stations[i].slots);
    }
    for (size_t i = 0; i < users; i++)
        free(allocation.servers[i].items);
    free(allocation.stations);
    free(allocation.servers);
    free(allocation.prospects.items);
    free(allocation.users.items);
    free(allocation.stale.items);
    free(allocation.winners);
    cw_central_free(&allocation.central);
}

static bool solve_diga(const struct cw_cells_request *request, struct cw_plan *plan,
                       struct cw_error *error)
{
    (void)error;
    allocate(request, true, plan);
    return true;
}

static bool solve_mipa(const struct cw_cells_request *request, struct cw_plan *plan,
                       struct cw_error *error)
{
    (void)error;
    allocate(request, false, plan);
    return true;
}

const struct cw_cells_solver cw_cells_diga = {"diga", solve_diga};
const struct cw_cells_solver cw_cells_mipa = {"mipa", solve_mipa};
