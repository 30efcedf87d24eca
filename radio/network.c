#include "radio/network.h"

#include "common/kdtree.h"
#include "radio/hearing.h"
#include "radio/sensing.h"

static struct cw_kdtree tree_of(const cw_sites *sites)
{
    struct cw_kdtree tree = {0};
    for (uint32_t i = 0; i < sites->count; i++)
        cw_kdtree_add(&tree, sites->items[i].at, i);
    cw_kdtree_build(&tree);
    return tree;
}

static double reach_m(const struct cw_spectrum *spectrum)
{
    return cw_radio_range_m(spectrum, spectrum->max_power_w, spectrum->receive_threshold_w);
}

static struct cw_terminal terminal_of(const cw_sites *sites, struct cw_kdtree_point point)
{
    return (struct cw_terminal){cw_id_key(sites->items[point.position].id), point.at};
}

/* One end of a link, and the sites among which a search looks for the other. */
struct link_end {
    const struct cw_spectrum *spectrum;
    struct cw_terminal own;
    const cw_sites *others;
};

static bool reaches(const struct cw_spectrum *spectrum, double gain)
{
    return cw_radio_received_w(spectrum, gain, spectrum->power_levels) >=
           spectrum->receive_threshold_w;
}

static bool completes_link(void *context, struct cw_kdtree_point other)
{
    const struct link_end *end = context;
    return reaches(end->spectrum,
                   cw_spectrum_gain(end->spectrum, end->own, terminal_of(end->others, other)));
}

static bool has_link(struct link_end end, const struct cw_kdtree *others, double range_m)
{
    struct cw_disc reach = cw_disc_around(end.own.at, range_m);
    return cw_kdtree_search(others, reach, reach, completes_link, &end);
}

/* Exclusive air has one power for all. */
static double own_power_w(const struct cw_network *network, size_t station)
{
    return network->spectrum.air == CW_AIR_EXCLUSIVE ? 0 : network->stations.items[station].power_w;
}

/* Whether all stations have one range. Searches then go by discs, and otherwise by who is heard. */
static bool has_one_range(const struct cw_network *network)
{
    struct cw_propagation propagation = cw_spectrum_propagation(&network->spectrum);
    for (size_t i = 0; i < network->stations.count; i++)
        if (own_power_w(network, i) > 0)
            return false;
    return cw_gain_follows_distance(&propagation);
}

/* The gain with which the spectrum's power would deliver as much as the station's own. */
static double effective_gain(const struct cw_network *network, uint32_t station, double gain)
{
    double own_w = own_power_w(network, station);
    return own_w > 0 ? gain * own_w / network->spectrum.max_power_w : gain;
}

/* Takes a station and a user at which it delivers about `least_w` or more. True ends the walk. */
typedef bool path_visitor(void *context, uint32_t station, struct cw_heard user);

static void visit_paths(const struct cw_network *network, double least_w, path_visitor *visit,
                        void *context)
{
    struct cw_propagation propagation = cw_spectrum_propagation(&network->spectrum);
    struct cw_hearing *users = cw_hearing_new(&propagation, &network->surroundings.sites[CW_USERS]);
    cw_heard_list heard = {0};
    bool is_over = false;
    for (uint32_t i = 0; i < network->stations.count && !is_over; i++) {
        double top_w = network->spectrum.max_power_w * effective_gain(network, i, 1);
        cw_hearing_find(users, CW_TERMINAL_OF(&network->stations.items[i]),
                        least_w / top_w * (1 - 1e-9), &heard);
        for (size_t k = 0; k < heard.count && !is_over; k++)
            is_over = visit(context, i,
                            (struct cw_heard){heard.items[k].position,
                                              effective_gain(network, i, heard.items[k].gain)});
    }
    free(heard.items);
    cw_hearing_free(users);
}

struct tally {
    const struct cw_spectrum *spectrum;
    bool *is_reached; /* by user */
    size_t users, pairs, most_pairs;
};

static bool count_path(void *context, uint32_t station, struct cw_heard user)
{
    struct tally *tally = context;
    (void)station;
    if (!reaches(tally->spectrum, user.gain))
        return false;
    tally->users += !tally->is_reached[user.position];
    tally->is_reached[user.position] = true;
    return ++tally->pairs > tally->most_pairs;
}

static struct tally tally_paths(const struct cw_network *network, size_t most_pairs)
{
    struct tally tally = {&network->spectrum,
                          cw_alloc(network->surroundings.sites[CW_USERS].count, sizeof(bool)),
                          .most_pairs = most_pairs};
    visit_paths(network, network->spectrum.receive_threshold_w, count_path, &tally);
    free(tally.is_reached);
    tally.is_reached = NULL;
    return tally;
}

size_t cw_network_users_in_reach(const struct cw_network *network)
{
    if (!has_one_range(network))
        return tally_paths(network, SIZE_MAX).users;
    const cw_sites *users = &network->surroundings.sites[CW_USERS];
    struct cw_kdtree stations = tree_of(&network->stations);
    double range_m = reach_m(&network->spectrum);
    size_t reached = 0;
    for (size_t i = 0; i < users->count; i++)
        reached += has_link((struct link_end){&network->spectrum, CW_TERMINAL_OF(&users->items[i]),
                                              &network->stations},
                            &stations, range_m);
    cw_kdtree_free(&stations);
    return reached;
}

static bool count_down(void *context, struct cw_kdtree_point station)
{
    (void)station;
    return --*(size_t *)context == 0;
}

size_t cw_network_count_in_reach(const struct cw_network *network, size_t limit)
{
    if (!has_one_range(network))
        return tally_paths(network, limit).pairs;
    const cw_sites *users = &network->surroundings.sites[CW_USERS];
    struct cw_kdtree stations = tree_of(&network->stations);
    double range_m = reach_m(&network->spectrum);
    size_t left = limit + 1;
    for (size_t i = 0; i < users->count && left > 0; i++) {
        struct cw_disc reach = cw_disc_around(users->items[i].at, range_m);
        cw_kdtree_search(&stations, reach, reach, count_down, &left);
    }
    cw_kdtree_free(&stations);
    return limit + 1 - left;
}

/* Of two rivals at least one is a server: a station with a user in its reach. So a crowd of other
 * stations is never searched pair by pair. */
struct cw_rival_finder {
    const struct cw_network *network;
    double reach_m, sensing_m;
    struct cw_kdtree users, stations, servers;
    bool *is_server;

    /* In place of those, where stations differ in range: who could serve or harm whom. */
    cw_heard_list *users_of_station, *stations_of_user;
};

static bool keep_path(void *context, uint32_t station, struct cw_heard user)
{
    struct cw_rival_finder *finder = context;
    CW_PUSH(finder->users_of_station[station], user);
    CW_PUSH(finder->stations_of_user[user.position], (struct cw_heard){station, user.gain});
    return false;
}

static void list_paths(struct cw_rival_finder *finder)
{
    const struct cw_network *network = finder->network;
    finder->users_of_station = cw_alloc(network->stations.count, sizeof(cw_heard_list));
    finder->stations_of_user =
        cw_alloc(network->surroundings.sites[CW_USERS].count, sizeof(cw_heard_list));
    visit_paths(network,
                fmin(network->spectrum.receive_threshold_w, cw_radio_harm_w(&network->spectrum)),
                keep_path, finder);
}

static void free_lists(cw_heard_list *lists, size_t count)
{
    for (size_t i = 0; lists && i < count; i++)
        free(lists[i].items);
    free(lists);
}

struct cw_rival_finder *cw_rival_finder_new(const struct cw_network *network)
{
    struct cw_rival_finder *finder = cw_alloc(1, sizeof *finder);
    finder->network = network;
    if (!has_one_range(network)) {
        list_paths(finder);
        return finder;
    }
    *finder = (struct cw_rival_finder){
        .network = network,
        .reach_m = reach_m(&network->spectrum),
        .sensing_m = cw_sensing_range_m(&network->spectrum, CW_USERS, NULL),
        .stations = tree_of(&network->stations),
        .is_server = cw_alloc(network->stations.count, sizeof *finder->is_server)};
    if (network->stations.count > 0)
        finder->users = tree_of(&network->surroundings.sites[CW_USERS]);
    for (uint32_t i = 0; i < network->stations.count; i++) {
        struct link_end end = {&network->spectrum, CW_TERMINAL_OF(&network->stations.items[i]),
                               &network->surroundings.sites[CW_USERS]};
        finder->is_server[i] = has_link(end, &finder->users, finder->reach_m);
        if (finder->is_server[i])
            cw_kdtree_add(&finder->servers, end.own.at, i);
    }
    cw_kdtree_build(&finder->servers);
    return finder;
}

void cw_rival_finder_free(struct cw_rival_finder *finder)
{
    cw_kdtree_free(&finder->users);
    cw_kdtree_free(&finder->stations);
    cw_kdtree_free(&finder->servers);
    free(finder->is_server);
    free_lists(finder->users_of_station, finder->network->stations.count);
    free_lists(finder->stations_of_user, finder->network->surroundings.sites[CW_USERS].count);
    free(finder);
}

struct rival_search {
    const struct cw_rival_finder *finder;
    struct cw_kdtree_point own, other;
    uint32_t first, end;
    cw_positions *rivals;
};

static bool is_contested(void *context, struct cw_kdtree_point user)
{
    const struct rival_search *search = context;
    const struct cw_network *network = search->finder->network;
    const struct cw_spectrum *spectrum = &network->spectrum;
    struct cw_terminal to = terminal_of(&network->surroundings.sites[CW_USERS], user);
    return cw_radio_is_contested(
        spectrum, cw_spectrum_gain(spectrum, terminal_of(&network->stations, search->own), to),
        cw_spectrum_gain(spectrum, terminal_of(&network->stations, search->other), to));
}

/* Whether `intruder` could serve or harm a user that `server` could serve. */
static bool intrudes(struct rival_search *search, struct cw_kdtree_point intruder,
                     struct cw_kdtree_point server)
{
    const struct cw_rival_finder *finder = search->finder;
    return finder->is_server[server.position] &&
           cw_kdtree_search(&finder->users, cw_disc_around(server.at, finder->reach_m),
                            cw_disc_around(intruder.at, finder->sensing_m), is_contested, search);
}

static bool note_if_rival(void *context, struct cw_kdtree_point other)
{
    struct rival_search *search = context;
    search->other = other;
    if (other.position >= search->first && other.position < search->end &&
        other.position != search->own.position &&
        (intrudes(search, other, search->own) || intrudes(search, search->own, other)))
        CW_PUSH(*search->rivals, other.position);
    return false;
}

static void note_sharers_of_users(const struct rival_search *search)
{
    const struct cw_rival_finder *finder = search->finder;
    const cw_heard_list *users = &finder->users_of_station[search->own.position];
    bool *is_noted = cw_alloc(finder->network->stations.count, sizeof *is_noted);
    is_noted[search->own.position] = true;
    for (size_t i = 0; i < users->count; i++) {
        const cw_heard_list *stations = &finder->stations_of_user[users->items[i].position];
        for (size_t k = 0; k < stations->count; k++) {
            struct cw_heard other = stations->items[k];
            if (other.position < search->first || other.position >= search->end ||
                is_noted[other.position] ||
                !cw_radio_is_contested(&finder->network->spectrum, users->items[i].gain,
                                       other.gain))
                continue;
            is_noted[other.position] = true;
            CW_PUSH(*search->rivals, other.position);
        }
    }
    free(is_noted);
}

void cw_rival_finder_find(const struct cw_rival_finder *finder, uint32_t station, uint32_t first,
                          uint32_t end, cw_positions *rivals)
{
    struct rival_search search = {.finder = finder,
                                  .own = {finder->network->stations.items[station].at, station},
                                  .first = first,
                                  .end = end,
                                  .rivals = rivals};
    struct cw_disc near = cw_disc_around(search.own.at, finder->reach_m + finder->sensing_m);
    rivals->count = 0;
    if (finder->users_of_station)
        note_sharers_of_users(&search);
    else
        cw_kdtree_search(finder->is_server[station] ? &finder->stations : &finder->servers, near,
                         near, note_if_rival, &search);
    cw_positions_sort(rivals);
}

bool cw_network_rivals(const struct cw_network *network, size_t limit, cw_pairs *rivals)
{
    struct cw_rival_finder *finder = cw_rival_finder_new(network);
    cw_positions found = {0};
    for (uint32_t a = 0; a < network->stations.count && rivals->count <= limit; a++) {
        cw_rival_finder_find(finder, a, a + 1, UINT32_MAX, &found);
        for (size_t i = 0; i < found.count; i++)
            CW_PUSH(*rivals, (struct cw_pair){a, found.items[i]});
    }
    free(found.items);
    cw_rival_finder_free(finder);
    return rivals->count <= limit;
}
