/* A relay's mobility database: a model of each user whom it serves, has served or expects. */
#ifndef CW_NODE_ROLES_RELAY_USERS_H
#define CW_NODE_ROLES_RELAY_USERS_H

#include "node/roles/relay/names.h"
#include "solvers/prediction/predictor.h"

enum {
    CW_MAX_RELAY_USERS = 2048, /* past this, the longest absent is forgotten */
    CW_FIXES_REPLAYED = 8,     /* on a model that comes after its user */
    CW_COPIES_PER_VISIT = 3,   /* relays that are sent a model ahead */
};

struct cw_user {
    char id[CW_ID_SIZE];
    uint64_t key;
    struct cw_user_history history;
    cw_time seen_at;

    /* Where `history` came from, until the user's stay here has ended. */
    uint64_t source;
    uint32_t source_visit;

    /* Its stay here. */
    bool is_present;
    uint32_t visit;
    uint64_t previous;
    size_t fix_count;
    struct {
        struct cw_point at;
        double elapsed_s;
    } first_fixes[CW_FIXES_REPLAYED];
    struct cw_forecast forecast; /* as of `seen_at` */
    size_t copy_count;
    uint64_t copied_to[CW_COPIES_PER_VISIT];

    struct cw_visit *ended; /* its last stay, until it is known where that led */
};

struct cw_users {
    struct cw_mesh *mesh;
    const struct cw_relay_settings *settings;
    struct cw_predictor predictor;
    CW_LIST(struct cw_user *) all;
    struct cw_index position_of_key;
    uint32_t visits;
    cw_time now;               /* of the last step */
    struct cw_actions pending; /* from notes, until the next step */
    bool has_changed;          /* since it was last saved */
};

/* users.c */

/* It must not move afterwards. */
void cw_users_init(struct cw_users *users, const struct cw_role_setting *setting);
void cw_users_free(struct cw_users *users);

struct cw_user *cw_users_find(const struct cw_users *users, const char *id);

/* NULL if the id is not valid, or the table is full of users who are present. */
struct cw_user *cw_users_enter(struct cw_users *users, const char *id);

void cw_users_take_fix(struct cw_users *users, const Cw__Relay__Reading__Fix *fix,
                       struct cw_actions *actions);
void cw_users_see_off(struct cw_users *users, struct cw_user *user);

/* Forgets users after `forget_after_s`. Returns when to be called again. */
cw_time cw_users_sweep(struct cw_users *users);

/* handover.c: models on their way between relays. */

void cw_handover_listen(struct cw_users *users);
void cw_handover_announce(struct cw_users *users, const struct cw_user *user);
void cw_handover_send_ahead(struct cw_users *users, struct cw_user *user);

/* The model borrows from the user and the arena. */
Cw__Relay__Model cw_model_encode(const struct cw_users *users, struct cw_user *user,
                                 struct cw_arena *arena);

/* Enters the model's user. NULL if it is unsound. */
struct cw_user *cw_model_decode(struct cw_users *users, const Cw__Relay__Model *model);

/* memory.c: the database across a restart. Bytes that cannot be understood restore nothing. */

struct cw_bytes cw_users_save(const struct cw_users *users, struct cw_arena *arena);
void cw_users_restore(struct cw_users *users, struct cw_bytes bytes);

#endif
