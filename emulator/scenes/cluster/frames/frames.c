#include <assert.h>

#include "emulator/scenes/cluster/frames/player.h"

struct cw_frame_player *cw_frames_new(const struct cw_frame_settings *settings, uint64_t seed,
                                      const struct cw_point *nodes, uint32_t node_count,
                                      const struct cw_frame_link *links, uint32_t link_count)
{
    struct cw_frame_player *player = cw_alloc(1, sizeof *player);
    *player = (struct cw_frame_player){
        .settings = *settings,
        .seed = seed,
        .positions = cw_clone(nodes, node_count, sizeof *nodes),
        .nodes = cw_alloc(node_count, sizeof *player->nodes),
        .links = cw_alloc(link_count, sizeof *player->links),
        .node_count = node_count,
        .link_count = link_count,
        .first_emission = cw_alloc(settings->radio.subcarriers, sizeof *player->first_emission)};
    for (uint32_t i = 0; i < link_count; i++) {
        struct cw_played_link *link = &player->links[i];
        assert(links[i].sender < node_count && links[i].receiver < node_count);
        link->ends = links[i];
        link->channel =
            cw_fading_path_between(settings, seed, nodes, links[i].sender, links[i].receiver);
        cw_queue_init(&link->queue, &player->settings, cw_mix(seed) + i);
        cw_queue_set_classes(&link->queue, links[i].classes);
    }
    return player;
}

void cw_frames_free(struct cw_frame_player *player)
{
    if (!player)
        return;
    for (uint32_t i = 0; i < player->link_count; i++) {
        cw_queue_free(&player->links[i].queue);
        free(player->links[i].cells.items);
    }
    cw_index_free(&player->crossing_of);
    free(player->crossings.items);
    free(player->emissions.items);
    free(player->first_emission);
    free(player->links);
    free(player->nodes);
    free(player->positions);
    free(player);
}

void cw_frames_advance(struct cw_frame_player *player, cw_time time)
{
    cw_time length = cw_cluster_slot_length(&player->settings.radio);
    player->now = CW_MAX(player->now, time);
    while (player->slot_start < player->now) {
        if (!player->has_slot_begun)
            cw_frames_begin_slot(player);
        cw_time end = player->slot_start + length;
        player->has_slot_begun = end > player->now;
        if (player->has_slot_begun)
            return;
        for (uint32_t i = 0; i < player->link_count; i++)
            cw_queue_play(&player->links[i].queue, (double)player->slot_start, (double)end,
                          player->links[i].rate_bps, player->settings.window_ms);
        player->slot_start = end;
    }
}

struct cw_cluster_demand cw_frames_demand(const struct cw_frame_player *player, uint32_t link)
{
    return cw_queue_demand(&player->links[link].queue);
}

void cw_frames_gains(const struct cw_frame_player *player, uint32_t link, double *gains)
{
    const struct cw_cluster_radio *radio = &player->settings.radio;
    struct cw_fading_path channel = player->links[link].channel;
    struct cw_fading fading = cw_fading_path_at(&player->settings, channel, player->now);
    double mean = channel.mean_gain / (radio->noise_w + radio->interference_w);
    for (uint32_t n = 0; n < radio->subcarriers; n++)
        gains[n] = mean * cw_fading_gain(&fading, n);
}

void cw_frames_install(struct cw_frame_player *player, uint32_t link,
                       const struct cw_cluster_cell *cells, size_t count)
{
    const struct cw_cluster_radio *radio = &player->settings.radio;
    struct cw_played_link *it = &player->links[link];
    it->cells.count = 0;
    for (size_t i = 0; i < count; i++)
        if (cells[i].slot < radio->slots && cells[i].subcarrier < radio->subcarriers &&
            cells[i].power_w > 0 && isfinite(cells[i].power_w))
            CW_PUSH(it->cells, cells[i]);
}

void cw_frames_set_classes(struct cw_frame_player *player, uint32_t link, uint32_t classes)
{
    struct cw_played_link *it = &player->links[link];
    it->ends.classes = classes;
    cw_queue_set_classes(&it->queue, player->nodes[it->ends.sender].is_down ? 0 : classes);
}

void cw_frames_set_up(struct cw_frame_player *player, uint32_t node, bool is_up)
{
    player->nodes[node].is_down = !is_up;
    for (uint32_t i = 0; i < player->link_count; i++) {
        struct cw_played_link *link = &player->links[i];
        if (link->ends.sender == node)
            cw_frames_set_classes(player, i, link->ends.classes);
        if (!is_up && (link->ends.sender == node || link->ends.receiver == node))
            link->rate_bps = 0;
    }
}

static void add_link(const struct cw_played_link *link, struct cw_frame_report *report)
{
    report->cells += link->cell_count;
    report->deaf_cells += link->deaf_cells;
    report->interfered_cells += link->interfered_cells;
    for (size_t kind = 0; kind < CW_TRAFFIC_CLASSES; kind++) {
        const struct cw_class_tally *own = &link->queue.tallies[kind];
        struct cw_class_tally *sum = &report->classes[kind].tally;
        sum->offered += own->offered;
        sum->delivered += own->delivered;
        sum->dropped += own->dropped;
        sum->bits += own->bits;
        sum->total_delay_ms += own->total_delay_ms;
        sum->worst_delay_ms = fmax(sum->worst_delay_ms, own->worst_delay_ms);
    }
}

struct cw_frame_report cw_frames_report(const struct cw_frame_player *player, uint32_t link)
{
    struct cw_frame_report report = {0};
    for (uint32_t i = 0; i < player->link_count; i++)
        if (link == CW_NONE || link == i)
            add_link(&player->links[i], &report);
    for (size_t kind = 0; kind < CW_TRAFFIC_CLASSES; kind++) {
        struct cw_class_report *it = &report.classes[kind];
        double delivered = (double)it->tally.delivered, dropped = (double)it->tally.dropped;
        if (player->slot_start > 0)
            it->throughput_bps = it->tally.bits / cw_time_to_s(player->slot_start);
        it->delay_ms = delivered > 0 ? it->tally.total_delay_ms / delivered : NAN;
        it->drop_rate = delivered + dropped > 0 ? dropped / (delivered + dropped) : NAN;
        report.throughput_bps += it->throughput_bps;
    }
    return report;
}
