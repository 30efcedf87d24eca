#include "solvers/cells/move.h"

#include "solvers/assignment/assignment.h"

/* A smaller gain than this share of a cell's throughput could be rounding. */
#define LEAST_GAIN 1e-9

struct cw_options cw_options_new(const struct cw_neighbourhood *neighbourhood)
{
    size_t users = neighbourhood->own->users.count, channels = neighbourhood->spectrum->channels;
    return (struct cw_options){users, channels, cw_alloc(users * channels, sizeof(uint32_t)),
                               cw_alloc(users * channels, sizeof(double))};
}

void cw_options_match(struct cw_options *options, cw_links *move)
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

double cw_move_gain_bps(const struct cw_neighbourhood *neighbourhood, const cw_links *move,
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
static void respect(const struct cw_neighbourhood *neighbourhood, const struct cw_rival *rival,
                    struct cw_link link, uint32_t *room)
{
    size_t channels = neighbourhood->spectrum->channels;
    for (uint32_t user = 0; user < neighbourhood->own->users.count; user++) {
        uint32_t *level = &room[user * channels + link.channel];
        *level = cw_rival_room(rival, (struct cw_link){user, link.channel, *level}, link);
    }
    uint32_t taken = rival->same_user[link.user];
    for (size_t channel = 0; taken != CW_NONE && channel < channels; channel++)
        room[taken * channels + channel] = 0;
}

void cw_move_room(const struct cw_neighbourhood *neighbourhood, const bool *is_inside,
                  uint32_t *room)
{
    const struct cw_spectrum *spectrum = neighbourhood->spectrum;
    for (uint32_t user = 0; user < neighbourhood->own->users.count; user++)
        for (uint32_t channel = 0; channel < spectrum->channels; channel++)
            room[user * spectrum->channels + channel] =
                cw_cell_ceiling(neighbourhood->own, spectrum, user, channel);
    for (size_t i = 0; i < neighbourhood->rival_count; i++) {
        const struct cw_rival *rival = &neighbourhood->rivals[i];
        if (is_inside && is_inside[i])
            continue;
        for (size_t j = 0; j < rival->cell->links.count; j++)
            respect(neighbourhood, rival, rival->cell->links.items[j], room);
    }
}

double cw_move_greedy(const struct cw_neighbourhood *neighbourhood, cw_links *move)
{
    const struct cw_spectrum *spectrum = neighbourhood->spectrum;
    const struct cw_cell *own = neighbourhood->own;
    struct cw_options options = cw_options_new(neighbourhood);
    cw_move_room(neighbourhood, NULL, options.levels);
    for (size_t i = 0; i < options.users * options.channels; i++)
        options.costs[i] = -cw_radio_rate_bps(spectrum, own->users.items[i / options.channels].gain,
                                              options.levels[i]);
    cw_options_match(&options, move);
    return cw_move_gain_bps(neighbourhood, move, 0);
}
