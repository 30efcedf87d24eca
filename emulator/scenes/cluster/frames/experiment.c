#include "emulator/scenes/cluster/frames/experiment.h"

#include "emulator/scenes/cluster/frames/channel.h"

/* The clusterhead's view. */
struct head {
    const struct cw_frames *frames;
    struct cw_cluster_problem problem;
    struct cw_cluster_link links[CW_CLUSTER_MAX_LINKS];
    double *gains;
};

/* A route starts anywhere in the area, and each hop goes in any direction. Returns the nodes. */
static uint32_t lay_out(const struct cw_frames *frames, uint64_t seed,
                        struct cw_frames_outcome *outcome)
{
    struct cw_random random = cw_random_stream(seed, "layout");
    struct cw_point *nodes = outcome->nodes;
    uint32_t count = 0;
    for (uint32_t link = 0; link < frames->links; link++) {
        if (link % frames->hops == 0) {
            nodes[count].x_m = cw_random_between(&random, 0, frames->area_m);
            nodes[count++].y_m = cw_random_between(&random, 0, frames->area_m);
        }
        double angle = cw_random_between(&random, 0, 2 * M_PI);
        double length_m =
            cw_random_between(&random, frames->shortest_link_m, frames->longest_link_m);
        nodes[count] = (struct cw_point){nodes[count - 1].x_m + length_m * cos(angle),
                                         nodes[count - 1].y_m + length_m * sin(angle)};
        outcome->links[link] = (struct cw_frame_link){count - 1, count, 1U << CW_DATA};
        count++;
    }
    return count;
}

static double reservation_bps(const struct cw_frames *frames, double traffic_bps)
{
    return frames->headroom * cw_cluster_rate_to_carry(&frames->settings.radio, traffic_bps);
}

/* Voice calls and then video calls, link by link, while all fit on the channels' mean gains. */
static void admit_calls(struct head *head, uint64_t seed, struct cw_frames_outcome *outcome)
{
    const struct cw_frames *frames = head->frames;
    const struct cw_cluster_radio *radio = &frames->settings.radio;
    for (uint32_t i = 0; i < frames->links; i++) {
        struct cw_frame_link ends = outcome->links[i];
        struct cw_fading_path channel = cw_fading_path_between(
            &frames->settings, seed, outcome->nodes, ends.sender, ends.receiver);
        double *gains = &head->gains[(size_t)i * radio->subcarriers];
        for (uint32_t n = 0; n < radio->subcarriers; n++)
            gains[n] = channel.mean_gain / (radio->noise_w + radio->interference_w);
        head->links[i] = (struct cw_cluster_link){ends.sender, ends.receiver, radio->max_power_w,
                                                  .gain_to_noise_per_w = gains};
    }
    for (size_t kind = 0; kind < CW_DATA; kind++)
        for (uint32_t i = 0; i < frames->links && outcome->calls[kind] < frames->calls[kind]; i++) {
            double before_bps = head->links[i].min_rate_bps;
            head->links[i].min_rate_bps +=
                reservation_bps(frames, frames->settings.sources[kind].rate_bps);
            CW_SCOPED(cw_cluster_schedule) schedule = cw_cluster_kkt(&head->problem);
            if (schedule.short_count == 0) {
                outcome->links[i].classes |= 1U << kind;
                outcome->calls[kind]++;
            } else {
                head->links[i].min_rate_bps = before_bps;
            }
        }
}

static void poll_links(struct head *head, const struct cw_frame_player *player, bool reads_gains)
{
    bool is_peak = head->frames->reserve == CW_RESERVE_PEAK;
    for (uint32_t i = 0; i < head->problem.link_count; i++) {
        struct cw_cluster_demand demand = cw_frames_demand(player, i);
        const double *load_bps = is_peak ? demand.wanted_bps : demand.recent_bps;
        head->links[i].min_rate_bps =
            reservation_bps(head->frames, load_bps[CW_VOICE] + load_bps[CW_VIDEO]);
        head->links[i].drop_rate = fmax(demand.drop_rate[CW_VOICE], demand.drop_rate[CW_VIDEO]);
        if (reads_gains)
            cw_frames_gains(player, i, &head->gains[(size_t)i * head->problem.subcarriers]);
    }
}

static void install(struct cw_frame_player *player, struct cw_cluster_schedule *schedule)
{
    for (uint32_t i = 0; i < schedule->link_count; i++)
        cw_frames_install(player, i, schedule->grants[i].cells.items,
                          schedule->grants[i].cells.count);
    cw_cluster_schedule_free(schedule);
}

/* A schedule takes effect with the first frame after it arrives. The next poll waits for that. */
static cw_time play_poll(struct head *head, struct cw_frame_player *player, cw_time now,
                         cw_time end)
{
    cw_time frame = cw_cluster_frame_length(&head->frames->settings.radio);
    cw_time arrival = now ? now + cw_time_from_ms(head->frames->late_ms) : 0;
    cw_time beacon = CW_MIN((arrival + frame - 1) / frame * frame, end);
    poll_links(head, player, true);
    struct cw_cluster_schedule schedule = cw_cluster_kkt(&head->problem);
    cw_frames_advance(player, beacon);
    install(player, &schedule);
    return CW_MAX(now + cw_time_from_ms(head->frames->poll_ms), beacon);
}

/* Nothing is reserved: the links pick again in every frame, knowing only their mean gains. */
static cw_time play_random(struct head *head, struct cw_frame_player *player, cw_time now,
                           struct cw_random *random)
{
    poll_links(head, player, false);
    head->problem.period_slots = 0;
    struct cw_cluster_schedule schedule = cw_cluster_random(&head->problem, random);
    install(player, &schedule);
    return now + cw_cluster_frame_length(&head->frames->settings.radio);
}

void cw_frames_experiment(const struct cw_frames *frames, uint64_t seed, bool is_random,
                          struct cw_deadline deadline, struct cw_frames_outcome *outcome)
{
    *outcome = (struct cw_frames_outcome){0};
    struct head head = {frames, cw_cluster_problem_of(&frames->settings.radio),
                        .gains =
                            cw_alloc((size_t)frames->links * frames->settings.radio.subcarriers,
                                     sizeof *head.gains)};
    head.problem.links = head.links;
    head.problem.link_count = frames->links;
    head.problem.utility = frames->utility;
    head.problem.period_slots = frames->period_slots;
    if (frames->period_slots == 0)
        head.problem.period_slots = frames->hops > 1 ? 2 : 1;
    uint32_t node_count = lay_out(frames, seed, outcome);
    admit_calls(&head, seed, outcome);

    struct cw_frame_player *player = cw_frames_new(&frames->settings, seed, outcome->nodes,
                                                   node_count, outcome->links, frames->links);
    struct cw_random random = cw_random_stream(seed, "picks");
    cw_time now = 0, end = cw_time_from_s(frames->duration_s);
    while (now < end && !cw_deadline_has_passed(deadline)) {
        now = is_random ? play_random(&head, player, now, &random)
                        : play_poll(&head, player, now, end);
        now = CW_MIN(now, end);
        cw_frames_advance(player, now);
    }
    outcome->player = player;
    outcome->played = now;
    free(head.gains);
}
