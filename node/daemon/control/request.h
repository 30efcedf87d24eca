/* What may be asked over the control socket: one JSON object on one line. docs/reference/control.md
 * lists the commands and their keys. */
#ifndef CW_NODE_DAEMON_CONTROL_REQUEST_H
#define CW_NODE_DAEMON_CONTROL_REQUEST_H

#include "node/config/keys.h"
#include "protocol/wire.h"

enum {
    CW_MAX_REQUEST_BYTES = 1 << 20
};

enum cw_request_kind {
    CW_ASK_STATUS,
    CW_ASK_NEIGHBOURS,
    CW_ASK_TLI,
    CW_ASK_PLAN,
    CW_ASK_COUNTERS,
    CW_ASK_SENSED,
    CW_ASK_WATCH,
    CW_ASK_RELOAD,
    CW_ASK_LEAVE,
    CW_ASK_SENSE, /* this and the rest feed the agent */
    CW_ASK_ADD,
    CW_ASK_FORGET,
    CW_ASK_POSITION,
    CW_ASK_DEMAND,
    CW_ASK_READING,
    CW_REQUEST_KINDS,
};

struct cw_request {
    uint32_t command;             /* a cw_request_kind */
    struct cw_surroundings sites; /* to forget, only their ids */
    bool has_sites[CW_SITE_KINDS];
    struct cw_point at;
    double user_bps;
    uint32_t role;
    ProtobufCMessage *reading;

    struct cw_document document; /* the reading borrows from these two */
    struct cw_arena arena;
};

/* Channels must lie within `spectrum`. The request is to be freed either way. */
bool cw_request_parse(struct cw_bytes bytes, const struct cw_spectrum *spectrum,
                      struct cw_request *request, struct cw_error *error);
void cw_request_free(struct cw_request *request);

/* Whether a file holds lists that `sense` and `add` would take. */
bool cw_request_check_sites(const struct cw_place *root, struct cw_error *error);

#endif
