/* Who sends on what in a slot, and the rates that this leaves each link. */
#include "emulator/scenes/cluster/frames/player.h"
#include "radio/interference.h"
#include "radio/rate.h"

enum {
    MAX_CROSSINGS = 1 << 20 /* remembered; the rest are worked out each time */
};

/* An interferer under this share of the noise counts at its mean, which saves drawing its fading.
 */
static const double faint = 0.01;

static void gather(struct cw_frame_player *player, uint32_t slot)
{
    player->emissions.count = 0;
    for (uint32_t n = 0; n < player->settings.radio.subcarriers; n++)
        player->first_emission[n] = CW_NONE;
    for (uint32_t node = 0; node < player->node_count; node++)
        player->nodes[node].power_w = 0;
    for (uint32_t i = 0; i < player->link_count; i++) {
        struct cw_played_link *link = &player->links[i];
        struct cw_played_node *sender = &player->nodes[link->ends.sender];
        link->fading = cw_fading_path_at(&player->settings, link->channel, player->slot_start);
        for (size_t k = 0; k < link->cells.count && !sender->is_down; k++) {
            struct cw_cluster_cell cell = link->cells.items[k];
            uint32_t first = player->first_emission[cell.subcarrier];
            if (cell.slot != slot || (first != CW_NONE && player->emissions.items[first].link == i))
                continue;
            player->first_emission[cell.subcarrier] = (uint32_t)player->emissions.count;
            CW_PUSH(player->emissions, (struct cw_emission){i, first, cell.power_w});
            sender->power_w += cell.power_w;
        }
    }
    for (size_t k = 0; k < player->emissions.count; k++) {
        struct cw_emission *emission = &player->emissions.items[k];
        double asked_w = player->nodes[player->links[emission->link].ends.sender].power_w;
        emission->power_w *= fmin(player->settings.radio.max_power_w / asked_w, 1);
    }
}

static struct cw_fading_path crossing(struct cw_frame_player *player, uint32_t from, uint32_t to)
{
    uint64_t pair = cw_mix((uint64_t)from << 32 | to);
    uint32_t known = cw_index_get(&player->crossing_of, pair);
    if (known != CW_NONE)
        return player->crossings.items[known];
    struct cw_fading_path channel =
        cw_fading_path_between(&player->settings, player->seed, player->positions, from, to);
    if (player->crossings.count < MAX_CROSSINGS) {
        cw_index_put(&player->crossing_of, pair, (uint32_t)player->crossings.count);
        CW_PUSH(player->crossings, channel);
    }
    return channel;
}

static void add_interferers(struct cw_frame_player *player, uint32_t link, uint32_t subcarrier,
                            struct cw_reception *reception)
{
    double noise_w = reception->unwanted_w;
    for (uint32_t k = player->first_emission[subcarrier]; k != CW_NONE;
         k = player->emissions.items[k].next) {
        const struct cw_emission *other = &player->emissions.items[k];
        if (other->link == link)
            continue;
        struct cw_fading_path channel = crossing(player, player->links[other->link].ends.sender,
                                                 player->links[link].ends.receiver);
        double power_w = other->power_w * channel.mean_gain;
        if (power_w > faint * noise_w) {
            struct cw_fading fading =
                cw_fading_path_at(&player->settings, channel, player->slot_start);
            power_w *= cw_fading_gain(&fading, subcarrier);
        }
        cw_reception_add(reception, power_w);
    }
}

static void receive(struct cw_frame_player *player, const struct cw_emission *emission,
                    uint32_t subcarrier)
{
    const struct cw_cluster_radio *radio = &player->settings.radio;
    struct cw_played_link *link = &player->links[emission->link];
    const struct cw_played_node *receiver = &player->nodes[link->ends.receiver];
    link->cell_count++;
    if (receiver->is_down || receiver->power_w > 0) {
        link->deaf_cells++;
        return;
    }
    double noise_w = radio->noise_w + radio->interference_w;
    double signal_w =
        emission->power_w * link->channel.mean_gain * cw_fading_gain(&link->fading, subcarrier);
    struct cw_reception reception = {signal_w, noise_w};
    add_interferers(player, emission->link, subcarrier, &reception);
    double rate_bps = cw_shannon_bps(radio->subcarrier_width_hz, cw_reception_sinr(reception));
    link->rate_bps +=
        radio->max_subcarrier_bps > 0 ? fmin(rate_bps, radio->max_subcarrier_bps) : rate_bps;
    link->interfered_cells += reception.unwanted_w > 2 * noise_w;
}

void cw_frames_begin_slot(struct cw_frame_player *player)
{
    const struct cw_cluster_radio *radio = &player->settings.radio;
    uint32_t slot = (uint32_t)(player->slot_start % cw_cluster_frame_length(radio) /
                               cw_cluster_slot_length(radio));
    for (uint32_t link = 0; link < player->link_count; link++)
        player->links[link].rate_bps = 0;
    if (slot < radio->control_slots)
        return;
    gather(player, slot - radio->control_slots);
    for (uint32_t n = 0; n < radio->subcarriers; n++)
        for (uint32_t k = player->first_emission[n]; k != CW_NONE;
             k = player->emissions.items[k].next)
            receive(player, &player->emissions.items[k], n);
}
