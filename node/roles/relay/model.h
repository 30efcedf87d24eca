/* Encoding and decoding of model.proto. Decoding trusts nothing: bytes of another version, or with
 * a count or number out of range, are refused, and the destination is then left as it was. */
#ifndef CW_NODE_ROLES_RELAY_MODEL_H
#define CW_NODE_ROLES_RELAY_MODEL_H

#include "protocol/wire.h"
#include "solvers/prediction/predictor.h"

enum {
    CW_MODEL_VERSION = 1,
    CW_MAX_HISTORY_BYTES = 12 << 10,
    CW_MAX_PREDICTOR_BYTES = 48 << 10,
};

/* The bytes live in the arena. */
struct cw_bytes cw_user_history_encode(const struct cw_user_history *history,
                                       struct cw_arena *arena);
struct cw_bytes cw_predictor_encode(const struct cw_predictor *predictor, struct cw_arena *arena);

/* Replaces a history, which may be all zeros. */
bool cw_user_history_decode(struct cw_bytes bytes, struct cw_user_history *history);

/* Replaces what an initialised predictor has learnt, if the bytes came from a relay of the same
 * key. Positions are not stored, and stay as cw_predictor_place left them. */
bool cw_predictor_decode(struct cw_bytes bytes, struct cw_predictor *predictor);

#endif
