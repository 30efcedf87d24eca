#include "emulator/backends/sim/delays.h"

static const struct cw_field sim_keys[] = {
    {CW_KEY(struct cw_sim_delays, job_delay_ms, number), .most = 1e6, .fallback = "0"},
    {CW_KEY(struct cw_sim_delays, radio_delay_ms, number), .most = 1e6, .fallback = "0"},
    {0},
};

const struct cw_field cw_section_sim = {"sim", CW_ITEM(struct cw_sim_delays, map),
                                        .fields = sim_keys};

struct cw_sim_delays cw_sim_delays(const struct cw_scenario *scenario)
{
    const struct cw_sim_delays *given = cw_scenario_section(scenario, &cw_section_sim);
    return given ? *given : (struct cw_sim_delays){0};
}
