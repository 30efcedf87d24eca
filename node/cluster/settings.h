/* The keys under `agent.cluster`. */
#ifndef CW_NODE_CLUSTER_SETTINGS_H
#define CW_NODE_CLUSTER_SETTINGS_H

struct cw_cluster_settings {
    char none;
};

#endif
