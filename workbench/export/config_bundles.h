/* A folder for each node of a scenario, to be copied to its host's /etc/cellweave: the node's own
 * secret key, and a configuration with its peers and what it would sense. */
#ifndef CW_WORKBENCH_EXPORT_CONFIG_BUNDLES_H
#define CW_WORKBENCH_EXPORT_CONFIG_BUNDLES_H

#include "emulator/scenario/scenario.h"
#include "node/config/keypair.h"
#include "workbench/export/hosts.h"

enum cw_key_source {
    CW_KEY_NEW,
    CW_KEY_KEPT,    /* from an earlier export */
    CW_KEY_ON_HOST, /* the scenario gives the public half */
};

struct cw_config_bundle {
    const struct cw_host *host;
    char *folder, *config; /* a path, and the file's text */
    struct cw_keypair keys;
    enum cw_key_source key_source;
    size_t peers;
};

struct cw_config_bundles {
    const struct cw_scenario *scenario;
    struct cw_config_bundle *of_node;
};

/* Works everything out and checks it, but writes nothing. It is to be freed either way. */
bool cw_config_bundles_plan(struct cw_config_bundles *bundles, const struct cw_scenario *scenario,
                            const char *folder, struct cw_error *error);
bool cw_config_bundles_save(const struct cw_config_bundles *bundles, struct cw_error *error);
void cw_config_bundles_free(struct cw_config_bundles *bundles);

#endif
