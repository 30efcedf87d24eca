#include "node/config/services.h"

#include <string.h>

#include "node/config/config.h"

static const struct cw_field hook_word = {CW_ITEM(struct cw_hook_word, text)};

static const struct cw_field radio_keys[] = {
    {CW_KEY(struct cw_radio_config, hook, list), .item = &hook_word, .most = CW_MAX_HOOK_WORDS,
     .or_single = true, .optional = true,
     .wanted = "the path of a program, or a list of that and its arguments"},
    {CW_KEY(struct cw_radio_config, timeout_s, number), .least = 0.01, .most = 60, .fallback = "5"},
    {CW_KEY(struct cw_radio_config, observe_only, boolean), .fallback = "false"},
    {0},
};

static bool is_metrics_address(const char *text)
{
    return cw_address_split(text).port > 0 && cw_address_is_numeric(text);
}

static const struct cw_field metrics_keys[] = {
    {CW_KEY(struct cw_metrics_config, listen, text), .accepts = is_metrics_address,
     .wanted = "a numeric address and a port, such as 127.0.0.1:9740 or \"[::]:9740\""},
    {0},
};

/* A wildcard, a number, an address or a label such as eth0:1 names no interface. */
static bool is_interface(const char *text)
{
    return !strpbrk(text, "*/: \t\n") && text[strspn(text, "0123456789.")];
}

static const struct cw_field discovery_keys[] = {
    {CW_KEY(struct cw_discovery_config, interface, text), .accepts = is_interface,
     .wanted = "the name of one network interface, such as eth0"},
    {CW_KEY(struct cw_discovery_config, port, integer), .least = 1, .most = UINT16_MAX,
     .fallback = "7400"},
    {0},
};

const struct cw_field cw_keys_services[] = {
    {CW_KEY(struct cw_config, control_socket, text), .optional = true},
    {CW_KEY(struct cw_config, radio, map), .fields = radio_keys, .optional = true},
    {CW_KEY(struct cw_config, metrics, map), .fields = metrics_keys, .optional = true},
    {CW_KEY(struct cw_config, discovery, map), .fields = discovery_keys, .optional = true},
    {0},
};
