/* The `sim` section of a scenario. */
#ifndef CW_EMULATOR_BACKENDS_SIM_DELAYS_H
#define CW_EMULATOR_BACKENDS_SIM_DELAYS_H

#include "emulator/scenario/section.h"

/* Each job, and each setting of a radio, takes a random time up to these. */
struct cw_sim_delays {
    double job_delay_ms, radio_delay_ms;
};

/* Zeros if the scenario has no such section. */
struct cw_sim_delays cw_sim_delays(const struct cw_scenario *scenario);

extern const struct cw_field cw_section_sim;

#endif
