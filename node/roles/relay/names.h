/* What the relay and gateway roles share: their kinds and topics, and the order of routes. */
#ifndef CW_NODE_ROLES_RELAY_NAMES_H
#define CW_NODE_ROLES_RELAY_NAMES_H

#include "node/roles/relay/role.h"

enum {
    CW_SECTION_STATION = (CW_ROLE_RELAY + 1) * CW_BLOCK_SIZE,
    CW_TOPIC_INSTALLED = CW_SECTION_STATION,
    CW_TOPIC_MODEL,
    CW_TOPIC_ARRIVAL,
    CW_TOPIC_ROUTES,

    CW_SECTION_GATEWAY = (CW_ROLE_GATEWAY + 1) * CW_BLOCK_SIZE,
    CW_TOPIC_LOAD = CW_SECTION_GATEWAY,

    CW_MAX_HEARD = 64, /* in a Station */
};

/* Zeros mean none. */
struct cw_routes_version {
    uint64_t number, epoch;
};

static inline bool cw_routes_are_newer(struct cw_routes_version a, struct cw_routes_version b)
{
    return a.number != b.number ? a.number > b.number : a.epoch > b.epoch;
}

static inline struct cw_routes_version cw_routes_version_decode(const Cw__Relay__Version *version)
{
    return version ? (struct cw_routes_version){version->number, version->epoch}
                   : (struct cw_routes_version){0};
}

static inline Cw__Relay__Version cw_routes_version_encode(struct cw_routes_version version)
{
    return (Cw__Relay__Version){PROTOBUF_C_MESSAGE_INIT(&cw__relay__version__descriptor),
                                version.number, version.epoch};
}

/* Sends each route from `first` on, with its followers, to the relay that it is for. */
void cw_routes_pass_on(struct cw_mesh *mesh, const Cw__Relay__Routes *routes, size_t first);

/* The live gateway whose id sorts first, which may be this node; or NULL. */
const struct cw_entry *cw_relay_leader(const struct cw_mesh *mesh);

#endif
