#include "solvers/cells/move.h"

#include "solvers/assignment/assignment.h"

/* A smaller gain than this share of a cell's throughput could be rounding. */
#define LEAST_GAIN 1e-9

/* For each user and channel, the level that the link would have and what it would be worth. */
struct options {
    size_t users, channels;
    uint32_t *levels;
    double *costs; /* minus the worth; 0 for no link */
};

static struct options options_new(const struct cw_neighbourhood *neighbourhood)
{
    size_t users = neighbourhood->own->users.count, channels = neighbourhood->spectrum->channels;
    return (struct options){users, channels, cw_alloc(users * channels, sizeof(uint32_t)),
                            cw_alloc(users * channels, sizeof(double))};
}

/* Takes the best matching of users to channels, and frees the options. */
static void match(struct options *options, cw_links *move)
{
    uint32_t channel_of[CW_MAX_CELL_USERS], user_of[CW_MAX_CHANNELS];
    cw_assignment_solve(options->costs, options->users, options->channels, channel_of);
    for (size_t channel = 0; channel < options->channels; channel++)
        user_of[channel] = CW_NONE;
    for (uint32_t user = 0; user < options->users; user++)
        if (channel_of[user] != CW_UNMATCHED &&
            options->costs[user * options->channels + channel_of[user]] < 0)
            user_of[channel_of[user]] = user;
    move->count = 0;
    for (uint32_t channel = 0; channel < options->channels; channel++) {
        uint32_t user = user_of[channel];
        if (user != CW_NONE)
            CW_PUSH(*move, (struct cw_link){user, channel,
                                            options->levels[user * options->channels + channel]});
    }
    free(options->levels);
    free(options->costs);
}

static double gain_of(const struct cw_neighbourhood *neighbourhood, const cw_links *move,
                      double loss_bps)
{
    const struct cw_cell *own = neighbourhood->own;
    double after_bps = cw_cell_throughput_bps(own, neighbourhood->spectrum, move);
    double gain_bps =
        after_bps - loss_bps - cw_cell_throughput_bps(own, neighbourhood->spectrum, &own->links);
    return gain_bps > LEAST_GAIN * after_bps ? gain_bps : 0;
}

/* One link of a rival caps the power on its channel (table 5.1), shuts out the users that it is too
 * loud for (table 5.2), and takes its own user. */
static void respect(struct options *options, const struct cw_rival *rival, struct cw_link link)
{
    for (uint32_t user = 0; user < options->users; user++) {
        uint32_t *level = &options->levels[user * options->channels + link.channel];
        *level = cw_rival_room(rival, (struct cw_link){user, link.channel, *level}, link);
    }
    uint32_t taken = rival->same_user[link.user];
    for (size_t channel = 0; taken != CW_NONE && channel < options->channels; channel++)
        options->levels[taken * options->channels + channel] = 0;
}

double cw_move_greedy(const struct cw_neighbourhood *neighbourhood, cw_links *move)
{
    const struct cw_spectrum *spectrum = neighbourhood->spectrum;
    const struct cw_cell *own = neighbourhood->own;
    struct options options = options_new(neighbourhood);
    for (uint32_t user = 0; user < options.users; user++)
        for (uint32_t channel = 0; channel < options.channels; channel++)
            options.levels[user * options.channels + channel] =
                cw_cell_ceiling(own, spectrum, user, channel);
    for (size_t i = 0; i < neighbourhood->rival_count; i++) {
        const struct cw_rival *rival = &neighbourhood->rivals[i];
        for (size_t j = 0; j < rival->cell->links.count; j++)
            respect(&options, rival, rival->cell->links.items[j]);
    }
    for (size_t i = 0; i < options.users * options.channels; i++)
        options.costs[i] = -cw_radio_rate_bps(spectrum, own->users.items[i / options.channels].gain,
                                              options.levels[i]);
    match(&options, move);
    return gain_of(neighbourhood, move, 0);
}
