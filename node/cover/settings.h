/* The keys under `agent.cover`. */
#ifndef CW_NODE_COVER_SETTINGS_H
#define CW_NODE_COVER_SETTINGS_H

struct cw_cover_settings {
    char none;
};

#endif
