/* The configuration file of cellweaved. */
#ifndef CW_NODE_CONFIG_H
#define CW_NODE_CONFIG_H

#include <stdio.h>

#include "common/error.h"
#include "node/config/address.h"
#include "node/config/impairment.h"
#include "node/core/settings.h"
#include "radio/backhaul.h"
#include "radio/spectrum.h"

enum {
    CW_KEY_TEXT_SIZE = 41, /* a CURVE key in Z85, and a NUL */
    CW_PATH_SIZE = 1024,
    CW_SOCKET_PATH_SIZE = 108,
    CW_INTERFACE_SIZE = 16,
    CW_MAX_PEER_KEYS = 4,
    CW_MAX_HOOK_WORDS = 32,
};

struct cw_key_text {
    char z85[CW_KEY_TEXT_SIZE];
};

struct cw_peer_config {
    char id[CW_ID_SIZE];
    char address[CW_ADDRESS_SIZE];           /* empty: wait for the peer to call */
    CW_LIST(struct cw_key_text) public_keys; /* more than one while a key is being replaced */
    struct cw_impairment emulate;            /* applied to what this node sends; zeros for none */
};

struct cw_hook_word {
    char text[CW_PATH_SIZE];
};

struct cw_radio_config {
    CW_LIST(struct cw_hook_word) hook; /* a program and its arguments; empty for none */
    double timeout_s;
    bool observe_only; /* the hook is never run */
};

struct cw_metrics_config {
    char listen[CW_ADDRESS_SIZE];
};

struct cw_discovery_config {
    char interface[CW_INTERFACE_SIZE];
    uint32_t port;
};

struct cw_config {
    uint32_t format;
    struct cw_node node;
    char listen[CW_ADDRESS_SIZE];
    char key_file[CW_PATH_SIZE];   /* as a path from the working directory */
    char state_file[CW_PATH_SIZE]; /* likewise; empty for none */
    bool insecure;                 /* run without keys */
    CW_LIST(struct cw_peer_config) peers;
    struct cw_spectrum spectrum; /* zeros if left out, which only the cell role forbids */
    struct cw_backhaul backhaul;
    struct cw_settings agent;
    struct cw_surroundings surroundings;    /* what the node senses when it starts */
    struct cw_bytes readings[CW_MAX_ROLES]; /* likewise, as each role's Reading; empty for none */

    /* Each of these is zeros if it is off. */
    char control_socket[CW_PATH_SIZE];
    struct cw_radio_config radio;
    struct cw_metrics_config metrics;
    struct cw_discovery_config discovery;
};

static inline bool cw_config_drives_radio(const struct cw_config *config)
{
    return config->radio.hook.count > 0 && !config->radio.observe_only;
}

/* On failure nothing is left to free. */
bool cw_config_load(const char *path, struct cw_config *config, struct cw_error *error);
bool cw_config_parse(struct cw_bytes bytes, const char *path, struct cw_config *config,
                     struct cw_error *error);
void cw_config_free(struct cw_config *config);

/* Writes a file that loads as exactly this configuration. */
void cw_config_write(const struct cw_config *config, FILE *stream);

#endif
