/* The scene of a role that the tree knows nothing of: lamps see daylight until `dusk.at_s`, and
 * then `dusk.light_lux`. A cellweave that is linked with this file plays it. */
#include "emulator/run/run.h"
#include "emulator/scenario/section.h"
#include "emulator/scenes/table.h"
#include "tests/node/roles/toy.h"

#define DAYLIGHT_LUX 1000
#define NEIGHBOURHOOD_M 100

struct dusk {
    double at_s, light_lux;
};

static const struct cw_field dusk_keys[] = {
    {CW_KEY(struct dusk, at_s, number), .most = 100, .fallback = "0.5"},
    {CW_KEY(struct dusk, light_lux, number), .most = DAYLIGHT_LUX, .fallback = "5"},
    {0},
};

static const struct cw_field dusk_section = {"dusk", CW_ITEM(struct dusk, map), .fields = dusk_keys,
                                             .fallback = "{}"};

static struct cw_scene toy;

static bool check(const struct cw_place *root, struct cw_scenario *scenario, struct cw_error *error)
{
    return cw_scenario_default_section(scenario, &dusk_section, root, error);
}

static void find_partners(const struct cw_scenario *scenario, cw_pairs *pairs)
{
    cw_scenario_find_pairs(scenario, toy.role, NEIGHBOURHOOD_M, pairs);
}

struct scene {
    struct cw_run *run;
    int lit;
    cw_time next_reading;
};

static void *open_scene(struct cw_run *run)
{
    return cw_clone(&(struct scene){.run = run}, 1, sizeof(struct scene));
}

static cw_time advance(void *context, cw_time now)
{
    struct scene *scene = context;
    const struct cw_scenario *scenario = scene->run->world.scenario;
    const struct dusk *dusk = cw_scenario_section(scenario, &dusk_section);
    if (now < scene->next_reading)
        return scene->next_reading;
    bool is_day = now < cw_time_from_s(dusk->at_s);
    Cw__Toy__Reading reading = CW__TOY__READING__INIT;
    reading.light_lux = is_day ? DAYLIGHT_LUX : dusk->light_lux;
    for (uint32_t node = 0; node < scenario->nodes.count; node++)
        if (cw_node_plays(&scenario->nodes.items[node], toy.role))
            cw_run_feed(scene->run, node, toy.role, &reading.base);
    scene->next_reading = is_day ? cw_time_from_s(dusk->at_s) : CW_NEVER;
    return scene->next_reading;
}

static bool on_action(void *context, uint32_t node, cw_time time, const ProtobufCMessage *action)
{
    (void)node, (void)time;
    ((struct scene *)context)->lit += ((const Cw__Toy__Action *)action)->lamp->lit ? 1 : -1;
    return true;
}

static json_t *describe(void *context)
{
    return json_pack("{si}", "lit", ((struct scene *)context)->lit);
}

static const struct cw_role_rules rules = {
    .section = &dusk_section,
    .check = check,
    .find_partners = find_partners,
};

static const struct cw_result_figure figures[] = {
    {"toy.lit", "Lamps lit", NULL},
    {0},
};

static struct cw_scene toy = {
    .name = "toy",
    .rules = &rules,
    .open = open_scene,
    .close = free,
    .advance = advance,
    .on_action = on_action,
    .describe = describe,
    .figures = figures,
};

__attribute__((constructor)) static void add_toy(void)
{
    toy.role = toy_role_add();
    cw_scenes_add(&toy);
}
