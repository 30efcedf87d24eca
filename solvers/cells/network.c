#include "solvers/cells/network.h"

#include "common/kdtree.h"

struct cw_sensing {
    struct cw_spectrum spectrum;
    const struct cw_surroundings *all;
    struct cw_grid *grids[CW_SITE_KINDS];
    double range_m[CW_SITE_KINDS]; /* the longest of each kind */
    cw_positions found[CW_SITE_KINDS];
};

static struct cw_grid *grid_of(const cw_sites *sites, double radius_m)
{
    return cw_grid_new(sites->count ? &sites->items->at : NULL, sites->count, sizeof *sites->items,
                       radius_m);
}

double cw_sensing_range_m(const struct cw_spectrum *spectrum, enum cw_site_kind kind,
                          const struct cw_site *site)
{
    double harm_w = cw_radio_harm_w(spectrum), receive_w = spectrum->receive_threshold_w;
    if (kind == CW_PRIMARY_STATIONS)
        return cw_radio_range_m(spectrum, spectrum->max_power_w, receive_w) +
               cw_radio_range_m(spectrum, site->power_w, harm_w);
    return cw_radio_range_m(spectrum, spectrum->max_power_w,
                            kind == CW_USERS ? fmin(harm_w, receive_w) : harm_w);
}

struct cw_sensing *cw_sensing_new(const struct cw_spectrum *spectrum,
                                  const struct cw_surroundings *all)
{
    struct cw_sensing *sensing = cw_alloc(1, sizeof *sensing);
    sensing->spectrum = *spectrum;
    sensing->all = all;
    for (enum cw_site_kind kind = 0; kind < CW_SITE_KINDS; kind++) {
        struct cw_site strongest = {0};
        for (size_t i = 0; i < all->sites[kind].count; i++)
            strongest.power_w = fmax(strongest.power_w, all->sites[kind].items[i].power_w);
        sensing->range_m[kind] = cw_sensing_range_m(spectrum, kind, &strongest);
        sensing->grids[kind] = grid_of(&all->sites[kind], sensing->range_m[kind]);
    }
    return sensing;
}

void cw_sensing_free(struct cw_sensing *sensing)
{
    if (!sensing)
        return;
    for (size_t kind = 0; kind < CW_SITE_KINDS; kind++) {
        cw_grid_free(sensing->grids[kind]);
        free(sensing->found[kind].items);
    }
    free(sensing);
}

void cw_sensing_at(struct cw_sensing *sensing, struct cw_point station,
                   struct cw_surroundings *sensed)
{
    for (enum cw_site_kind kind = 0; kind < CW_SITE_KINDS; kind++) {
        cw_positions *found = &sensing->found[kind];
        cw_grid_find(sensing->grids[kind], station, sensing->range_m[kind], found);
        sensed->sites[kind].count = 0;
        for (size_t i = 0; i < found->count; i++) {
            const struct cw_site *site = &sensing->all->sites[kind].items[found->items[i]];
            if (kind != CW_PRIMARY_STATIONS ||
                sqrt(cw_point_distance_squared(site->at, station)) <=
                    cw_sensing_range_m(&sensing->spectrum, kind, site))
                CW_PUSH(sensed->sites[kind], *site);
        }
    }
}

void cw_sensing_trace_users(const struct cw_sensing *sensing, cw_positions *users)
{
    for (size_t i = 0; i < users->count; i++)
        users->items[i] = sensing->found[CW_USERS].items[users->items[i]];
}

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

/* The ends of a link, of which a search knows one. */
struct link_end {
    const struct cw_spectrum *spectrum;
    struct cw_point at;
};

static bool completes_link(void *context, struct cw_kdtree_point other)
{
    const struct link_end *end = context;
    double gain = cw_radio_gain(end->spectrum, end->at, other.at);
    return cw_radio_received_w(end->spectrum, gain, end->spectrum->power_levels) >=
           end->spectrum->receive_threshold_w;
}

static bool has_link(const struct cw_spectrum *spectrum, const struct cw_kdtree *others,
                     struct cw_disc reach)
{
    return cw_kdtree_search(others, reach, reach, completes_link,
                            &(struct link_end){spectrum, reach.centre});
}

size_t cw_network_users_in_reach(const struct cw_network *network)
{
    const cw_sites *users = &network->surroundings.sites[CW_USERS];
    struct cw_kdtree stations = tree_of(&network->stations);
    double range_m = reach_m(&network->spectrum);
    size_t reached = 0;
    for (size_t i = 0; i < users->count; i++)
        reached +=
            has_link(&network->spectrum, &stations, cw_disc_around(users->items[i].at, range_m));
    cw_kdtree_free(&stations);
    return reached;
}

static bool count_down(void *context, struct cw_kdtree_point point)
{
    size_t *left = context;
    (void)point;
    return --*left == 0;
}

size_t cw_network_count_in_reach(const struct cw_network *network, size_t limit)
{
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
        struct cw_point at = network->stations.items[i].at;
        finder->is_server[i] =
            has_link(&network->spectrum, &finder->users, cw_disc_around(at, finder->reach_m));
        if (finder->is_server[i])
            cw_kdtree_add(&finder->servers, at, i);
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
    const struct cw_spectrum *spectrum = &search->finder->network->spectrum;
    return cw_radio_is_contested(spectrum, cw_radio_gain(spectrum, search->own.at, user.at),
                                 cw_radio_gain(spectrum, search->other.at, user.at));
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
