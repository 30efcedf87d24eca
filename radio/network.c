#include "radio/network.h"

#include "common/kdtree.h"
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

static bool completes_link(void *context, struct cw_kdtree_point other)
{
    const struct link_end *end = context;
    double gain = cw_spectrum_gain(end->spectrum, end->own, terminal_of(end->others, other));
    return cw_radio_received_w(end->spectrum, gain, end->spectrum->power_levels) >=
           end->spectrum->receive_threshold_w;
}

static bool has_link(struct link_end end, const struct cw_kdtree *others, double range_m)
{
    struct cw_disc reach = cw_disc_around(end.own.at, range_m);
    return cw_kdtree_search(others, reach, reach, completes_link, &end);
}

size_t cw_network_users_in_reach(const struct cw_network *network)
{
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

struct countdown {
    struct link_end end;
    bool is_range_enough; /* whatever is in range is in reach */
    size_t left;
};

static bool count_down(void *context, struct cw_kdtree_point station)
{
    struct countdown *count = context;
    return (count->is_range_enough || completes_link(&count->end, station)) && --count->left == 0;
}

size_t cw_network_count_in_reach(const struct cw_network *network, size_t limit)
{
    const cw_sites *users = &network->surroundings.sites[CW_USERS];
    struct cw_kdtree stations = tree_of(&network->stations);
    double range_m = reach_m(&network->spectrum);
    struct cw_propagation propagation = cw_spectrum_propagation(&network->spectrum);
    struct countdown count = {{.spectrum = &network->spectrum, .others = &network->stations},
                              cw_gain_follows_distance(&propagation),
                              limit + 1};
    for (size_t i = 0; i < users->count && count.left > 0; i++) {
        count.end.own = CW_TERMINAL_OF(&users->items[i]);
        struct cw_disc reach = cw_disc_around(users->items[i].at, range_m);
        cw_kdtree_search(&stations, reach, reach, count_down, &count);
    }
    cw_kdtree_free(&stations);
    return limit + 1 - count.left;
}

/* Of two rivals at least one is a server: a station with a user in its reach. So a crowd of other
 * stations is never searched pair by pair. */
struct cw_rival_finder {
    const struct cw_network *network;
    double reach_m, sensing_m;
    struct cw_kdtree users, stations, servers;
    bool *is_server;
};

struct cw_rival_finder *cw_rival_finder_new(const struct cw_network *network)
{
    struct cw_rival_finder *finder = cw_alloc(1, sizeof *finder);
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
    cw_kdtree_search(finder->is_server[station] ? &finder->stations : &finder->servers, near, near,
                     note_if_rival, &search);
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
