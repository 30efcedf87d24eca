/* With no wall clock, the time that a relay is stopped does not count towards forgetting. */
#include "node/roles/relay/model.h"
#include "node/roles/relay/users.h"

enum {
    MEMORY_VERSION = 1,
    MAX_BYTES = 2 << 20, /* the most recently seen users are kept */
};

static int latest_first(const void *a, const void *b)
{
    const struct cw_user *first = *(struct cw_user *const *)a,
                         *second = *(struct cw_user *const *)b;
    if (first->seen_at != second->seen_at)
        return first->seen_at > second->seen_at ? -1 : 1;
    return first->key < second->key ? -1 : 1;
}

struct cw_bytes cw_users_save(const struct cw_users *users, struct cw_arena *arena)
{
    size_t count = users->all.count, bytes = 0;
    CW_SCRATCH struct cw_user **order = cw_clone(users->all.items, count, sizeof *order);
    cw_sort(order, count, sizeof *order, latest_first);
    Cw__Relay__Model *models = cw_arena_take(arena, count, sizeof *models);
    Cw__Relay__Memory memory = CW__RELAY__MEMORY__INIT;
    memory.version = MEMORY_VERSION;
    memory.predictor = cw_wire_data(cw_predictor_encode(&users->predictor, arena));
    memory.users = cw_arena_take(arena, count, sizeof *memory.users);
    for (size_t i = 0; i < count && bytes < MAX_BYTES; i++) {
        models[i] = cw_model_encode(users, order[i], arena);
        memory.users[memory.n_users++] = &models[i];
        bytes += models[i].history.len + CW_ID_SIZE;
    }
    return cw_wire_encode(arena, &memory.base);
}

void cw_users_restore(struct cw_users *users, struct cw_bytes bytes)
{
    CW_SCOPED_ARENA(arena);
    const Cw__Relay__Memory *memory = cw_wire_decode(&arena, &cw__relay__memory__descriptor, bytes);
    if (memory && memory->version == MEMORY_VERSION) {
        cw_predictor_decode(cw_wire_bytes(memory->predictor), &users->predictor);
        for (size_t i = 0; i < memory->n_users; i++)
            cw_model_decode(users, memory->users[i]);
        /* Users that were too old to restore must leave the file too. */
        users->has_changed = users->all.count < memory->n_users;
    }
}
