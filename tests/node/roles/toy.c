#include "tests/node/roles/toy.h"

struct toy_settings {
    double dark_lux;
} CW_ROLE_SETTINGS;

struct lamp {
    double dark_lux;
    bool is_dark, is_lit;
};

static struct cw_role toy;

static void *start(const struct cw_role_setting *setting)
{
    const struct toy_settings *settings = cw_settings_of(&setting->options->settings, toy.id);
    return cw_clone(&(struct lamp){.dark_lux = settings->dark_lux}, 1, sizeof(struct lamp));
}

static void read_light(void *role, struct cw_bytes bytes, cw_time now, struct cw_update *update)
{
    (void)now, (void)update;
    struct lamp *lamp = role;
    struct cw_arena arena;
    cw_arena_open(&arena);
    const Cw__Toy__Reading *reading = cw_wire_decode(&arena, toy.reading_type, bytes);
    if (reading)
        lamp->is_dark = reading->light_lux < lamp->dark_lux;
    cw_arena_close(&arena);
}

static void think(void *role, cw_time now, struct cw_update *update)
{
    (void)now;
    struct lamp *lamp = role;
    if (lamp->is_lit == lamp->is_dark)
        return;
    Cw__Toy__Action action = CW__TOY__ACTION__INIT;
    Cw__Toy__Action__Lamp setting = CW__TOY__ACTION__LAMP__INIT;
    setting.lit = lamp->is_lit = lamp->is_dark;
    action.lamp = &setting;
    cw_actions_add(&update->actions, toy.id, &action.base);
}

static const struct cw_field keys[] = {
    {CW_KEY(struct toy_settings, dark_lux, number), .most = 1e6, .fallback = "10"},
    {0},
};

static const struct cw_action_kind action_kinds[] = {
    {"lamp", "lamp", .is_setting = true, .is_lasting = true},
    {0},
};

static const struct cw_verb verbs[] = {
    {"light", "LUX", "toy: how bright it is", "reading", ",'role':'toy','reading':{'light_lux':$}"},
    {0},
};

static struct cw_role toy = {
    .name = "toy",
    .keys = keys,
    .settings_size = sizeof(struct toy_settings),
    .reading_type = &cw__toy__reading__descriptor,
    .action_type = &cw__toy__action__descriptor,
    .action_kinds = action_kinds,
    .verbs = verbs,
    .start = start,
    .stop = free,
    .think = think,
    .read = read_light,
};

uint32_t toy_role_add(void)
{
    toy.id = cw_role_count;
    cw_roles_add(&toy);
    return toy.id;
}
