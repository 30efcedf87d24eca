/* Addresses as the configuration writes them: "host:port" or "[IPv6]:port". */
#ifndef CW_NODE_CONFIG_ADDRESS_H
#define CW_NODE_CONFIG_ADDRESS_H

#include <stdbool.h>

enum {
    CW_ADDRESS_SIZE = 272, /* with the closing NUL */
};

struct cw_address {
    char host[CW_ADDRESS_SIZE]; /* without brackets; may be "*" */
    long port;                  /* -1 if the text is no address */
};

struct cw_address cw_address_split(const char *text);

/* Whether its host needs no looking up. */
bool cw_address_is_numeric(const char *text);

/* Whether its host looks numeric but is no address, as 10.1.0.256 or [1::2::3]. */
bool cw_address_is_malformed(const char *text);

#endif
