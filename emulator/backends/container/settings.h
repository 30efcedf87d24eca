/* The `container` section of a scenario. */
#ifndef CW_EMULATOR_BACKENDS_CONTAINER_SETTINGS_H
#define CW_EMULATOR_BACKENDS_CONTAINER_SETTINGS_H

#include "emulator/scenario/scenario.h"
#include "emulator/scenario/section.h"

enum cw_runtime_kind {
    CW_RUNTIME_BUBBLEWRAP,
    CW_RUNTIME_RUNC,
};

extern const char *const cw_runtime_names[];

struct cw_container {
    uint32_t runtime;   /* a cw_runtime_kind */
    uint32_t memory_mb; /* this and `cpus` bind under runc alone */
    double cpus;
    bool netem; /* use it if the kernel has it */
    bool pcap;
};

/* The scenario's section, or the defaults. */
const struct cw_container *cw_container_settings(const struct cw_scenario *scenario);

extern const struct cw_field cw_section_container;

#endif
