#include "workbench/solve/alignment/section.h"

#include "emulator/scenario/loader.h"
#include "node/roles/relay/role.h"
#include "workbench/loader/load.h"

enum {
    MAX_SESSIONS = 100
};

static const struct cw_field session_keys[] = {
    {CW_KEY(struct cw_align_session, from, node_name)},
    {CW_KEY(struct cw_align_session, to, node_name)},
    {0},
};

static bool check_session(const struct cw_place *place, void *target, struct cw_error *error)
{
    const struct cw_align_session *session = target;
    const struct cw_loader *loader = place->context;
    for (size_t end = 0; end < 2; end++) {
        const struct cw_node *node =
            &loader->scenario->nodes.items[end ? session->to : session->from];
        if (!(node->roles & (1U << CW_ROLE_RELAY | 1U << CW_ROLE_GATEWAY)))
            return cw_place_fail(place, error, "'%s' needs `roles: [relay]` or `roles: [gateway]`",
                                 node->id);
    }
    return session->from != session->to ||
           cw_place_fail(place, error, "ends where it starts; name two different nodes");
}

static const struct cw_field session = {CW_ITEM(struct cw_align_session, map),
                                        .fields = session_keys, .check = check_session};

static const char *const sharings[] = {
    [CW_SHARING_GROUP] = "group",
    [CW_SHARING_PAIRWISE] = "pairwise",
    NULL,
};

static const struct cw_field alignment_keys[] = {
    {CW_KEY(struct cw_alignment, sessions, list), .item = &session, .least = 1,
     .most = MAX_SESSIONS},
    {CW_KEY(struct cw_alignment, interference_threshold_w, number), .least = 1e-30,
     .most = CW_MAX_POWER_W},
    {CW_KEY(struct cw_alignment, sharing, enum), .names = sharings, .fallback = "group"},
    {CW_KEY(struct cw_alignment, epsilon, number), .least = 0.001, .most = 0.5, .fallback = "0.05"},
    {CW_KEY(struct cw_alignment, max_branches, integer), .least = 1, .most = 1e6,
     .fallback = "100"},
    {0},
};

const struct cw_field cw_section_alignment = {"alignment", CW_ITEM(struct cw_alignment, map),
                                              .fields = alignment_keys};
