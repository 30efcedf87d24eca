#include "emulator/scenes/relay/packets/tally.h"

#include "common/memory.h"

const char *const cw_drop_names[CW_DROP_CAUSES] = {
    [CW_DROP_NO_RELAY] = "no_relay", [CW_DROP_NO_ROUTE] = "no_route",   [CW_DROP_QUEUE] = "queue",
    [CW_DROP_RETRIES] = "retries",   [CW_DROP_DEAD_NODE] = "dead_node", [CW_DROP_LOOPED] = "looped",
};

static void double_step(struct cw_packets_report *counts)
{
    for (size_t i = 0; i < CW_TIMELINE_STEPS; i++) {
        struct cw_packets_step old = counts->timeline[i];
        counts->timeline[i] = (struct cw_packets_step){0};
        counts->timeline[i / 2].sent += old.sent;
        counts->timeline[i / 2].delivered += old.delivered;
    }
    counts->step *= 2;
}

void cw_packets_tally_send(struct cw_packets_tally *tally, cw_time made)
{
    struct cw_packets_report *counts = &tally->counts;
    counts->step = CW_MAX(counts->step, CW_SECOND);
    while (made / counts->step >= CW_TIMELINE_STEPS)
        double_step(counts);
    counts->step_count = (uint32_t)(made / counts->step) + 1;
    counts->timeline[counts->step_count - 1].sent++;
    counts->sent++;
}

void cw_packets_tally_deliver(struct cw_packets_tally *tally, cw_time made, cw_time now,
                              uint32_t hops)
{
    cw_time delay = CW_MAX(now - made, 1);
    tally->counts.delivered++;
    tally->counts.timeline[made / tally->counts.step].delivered++;
    tally->total_delay_s += cw_time_to_s(delay);
    tally->longest_delay = CW_MAX(tally->longest_delay, delay);
    tally->total_hops += hops;
    tally->delays[(size_t)(log2((double)delay) * CW_DELAY_BINS_PER_OCTAVE)]++;
}

static double delay_percentile_s(const struct cw_packets_tally *tally, uint64_t percent)
{
    size_t bins = 0;
    for (uint64_t below = 0; below * 100 < tally->counts.delivered * percent; bins++)
        below += tally->delays[bins];
    double edge = floor(exp2((double)bins / CW_DELAY_BINS_PER_OCTAVE));
    return cw_time_to_s((cw_time)fmin(edge, (double)tally->longest_delay));
}

struct cw_packets_report cw_packets_tally_report(const struct cw_packets_tally *tally)
{
    struct cw_packets_report report = tally->counts;
    report.step = CW_MAX(report.step, CW_SECOND);
    report.in_flight = report.sent - report.delivered;
    for (size_t cause = 0; cause < CW_DROP_CAUSES; cause++)
        report.in_flight -= report.dropped[cause];
    if (report.delivered > 0) {
        report.mean_delay_s = tally->total_delay_s / (double)report.delivered;
        report.p95_delay_s = delay_percentile_s(tally, 95);
        report.mean_hops = (double)tally->total_hops / (double)report.delivered;
    }
    return report;
}
