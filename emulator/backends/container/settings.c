#include "emulator/backends/container/settings.h"

#include "emulator/scenario/section.h"

#define KEY(member, kind) CW_KEY(struct cw_container, member, kind), .optional = true

const char *const cw_runtime_names[] = {"bubblewrap", "runc", NULL};

static const struct cw_container defaults = {.memory_mb = 512, .cpus = 0.25, .netem = true};

static const struct cw_field container_keys[] = {
    {KEY(runtime, enum), .names = cw_runtime_names},
    {KEY(memory_mb, integer), .least = 16, .most = 1 << 20},
    {KEY(cpus, number), .least = 0.05, .most = 1024},
    {KEY(netem, boolean)},
    {KEY(pcap, boolean)},
    {0},
};

const struct cw_field cw_section_container = {"container", CW_ITEM(struct cw_container, map),
                                              .fields = container_keys, .initial = &defaults};

const struct cw_container *cw_container_settings(const struct cw_scenario *scenario)
{
    const struct cw_container *given = cw_scenario_section(scenario, &cw_section_container);
    return given ? given : &defaults;
}
