/* The cell role's row in the table. It hands each call to the part that knows the node's air. */
#include "node/roles/cell/shared/role.h"
#include "node/roles/cell/control.h"
#include "node/roles/cell/sections.h"
#include "node/roles/cell/shared/control.h"
#include "node/roles/cell/shared/places.h"

struct cell {
    const struct cw_role *air;
    void *state;
};

static void *start(const struct cw_role_setting *setting)
{
    const struct cw_role *air = setting->options->spectrum.air == CW_AIR_EXCLUSIVE
                                    ? &cw_cell_on_exclusive_air
                                    : &cw_cell_on_shared_air;
    return cw_clone(&(struct cell){air, air->start(setting)}, 1, sizeof(struct cell));
}

static void stop(void *role)
{
    struct cell *cell = role;
    cell->air->stop(cell->state);
    free(cell);
}

static void think(void *role, cw_time now, struct cw_update *update)
{
    struct cell *cell = role;
    cell->air->think(cell->state, now, update);
}

static void notice(void *role, const struct cw_facts *facts)
{
    struct cell *cell = role;
    cell->air->notice(cell->state, facts);
}

static void take_reading(void *role, struct cw_bytes reading, cw_time now, struct cw_update *update)
{
    struct cell *cell = role;
    if (cell->air->read)
        cell->air->read(cell->state, reading, now, update);
}

static void hear_radio(void *role, enum cw_radio_news news)
{
    struct cell *cell = role;
    cell->air->hear_radio(cell->state, news);
}

/* A node that does not play the role answers as one that is off exclusive air. */
static struct cell shown(const void *role)
{
    return role ? *(const struct cell *)role : (struct cell){&cw_cell_on_exclusive_air, NULL};
}

static void write_status(const void *role, struct cw_writer *writer)
{
    shown(role).air->write_status(shown(role).state, writer);
}

static void write_plan(const void *role, struct cw_writer *writer)
{
    shown(role).air->write_plan(shown(role).state, writer);
}

static size_t count_links(const void *role)
{
    return shown(role).air->count_links(shown(role).state);
}

static size_t count_radios(const void *role)
{
    return shown(role).air->count_radios(shown(role).state);
}

static void describe(const void *role, FILE *stream)
{
    shown(role).air->describe(shown(role).state, stream);
}

static void write_record(const struct cw_entry *entry, struct cw_writer *writer)
{
    if (!cw_shared_write_record(entry, writer))
        cw_cell_write_record(entry, writer);
}

static bool check_reading(const ProtobufCMessage *reading, const struct cw_recipient *recipient,
                          struct cw_error *error)
{
    return cw_cell_reading_check((const Cw__Cell__Reading *)reading, recipient->spectrum, error);
}

static bool check_fact(enum cw_fact fact, const struct cw_spectrum *spectrum,
                       struct cw_error *error)
{
    return fact != CW_FACT_SURROUNDINGS || spectrum->air == CW_AIR_EXCLUSIVE ||
           cw_places_have_model(spectrum) ||
           cw_fail(
               error, CW_BAD_INPUT,
               "positions are of no use without a propagation model or "
               "spectrum.path_loss_exponent; give measured losses in a reading of the cell role");
}

static bool needs_election(const struct cw_settings *settings)
{
    return cw_cell_settings(settings)->cell_algorithm == CW_CELL_GREEDY_GLOBAL;
}

static bool is_round_robin(const struct cw_settings *settings)
{
    return cw_cell_settings(settings)->fairness == CW_FAIRNESS_ROUND_ROBIN;
}

static const struct cw_action_kind action_kinds[] = {
    {"transmit", .is_setting = true, .is_awaited = true, .variant = "transmit_shared"},
    {0},
};

const struct cw_role cw_role_cell = {
    .name = "cell",
    .id = CW_ROLE_CELL,
    .keys = cw_keys_cell,
    .settings_size = sizeof(struct cw_cell_settings),
    .check_settings = cw_cell_settings_check,
    .action_kinds = action_kinds,
    .has_flat_keys = true,
    .off_air_sections = CW_CELL_OFF_AIR_KINDS,
    .needs_election = needs_election,
    .makes_ceaseless = is_round_robin,
    .reading_type = &cw__cell__reading__descriptor,
    .has_reading_in_parts = true,
    .action_type = &cw__cell__action__descriptor,
    .start = start,
    .stop = stop,
    .think = think,
    .notice = notice,
    .read = take_reading,
    .hear_radio = hear_radio,
    .check_reading = check_reading,
    .check_fact = check_fact,
    .write_status = write_status,
    .write_plan = write_plan,
    .write_record = write_record,
    .count_links = count_links,
    .count_radios = count_radios,
    .describe = describe,
    .verbs = cw_cell_verbs,
    .uses[CW_FACT_SURROUNDINGS] = true,
    .needs_spectrum = true,
};
