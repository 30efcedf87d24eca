#include "node/roles/relay/gateway/survey.h"

#include "node/roles/relay/station.h"

static bool is_live_relay(const struct cw_entry *entry)
{
    return entry->presence == CW_ALIVE && entry->hops != CW_NONE &&
           cw_entry_section(entry, CW_SECTION_STATION)->stamp != 0;
}

static uint64_t stamps_of(const struct cw_entry *entry)
{
    return cw_mix(cw_entry_section(entry, CW_SECTION_LINKS)->stamp) +
           cw_mix(cw_entry_section(entry, CW_SECTION_STATION)->stamp);
}

uint64_t cw_survey_signature(const struct cw_mesh *mesh)
{
    uint64_t signature = stamps_of(mesh->tli.self);
    for (size_t i = 0; i < mesh->topology.wanted.count; i++)
        if (is_live_relay(mesh->topology.wanted.items[i]))
            signature += stamps_of(mesh->topology.wanted.items[i]);
    return signature;
}

static int by_key(const void *a, const void *b)
{
    return (*(const uint64_t *)a > *(const uint64_t *)b) -
           (*(const uint64_t *)a < *(const uint64_t *)b);
}

static uint32_t position_of(const struct cw_survey *survey, uint64_t key)
{
    const uint64_t *found = bsearch(&key, survey->keys, survey->count, sizeof key, by_key);
    return found ? (uint32_t)(found - survey->keys) : CW_NONE;
}

static bool lists_as_up(const struct cw_entry *from, const struct cw_entry *to)
{
    const struct cw_edge *edge = cw_entry_edge(from, to);
    return edge && edge->state == CW_LINK_UP;
}

static void read_station(struct cw_survey *survey, const struct cw_tli *tli, uint32_t position)
{
    const struct cw_entry *entry = cw_tli_find(tli, survey->keys[position]);
    struct cw_routing_node *node = &survey->nodes[position];
    struct cw_heard_power *heard = &survey->heard[(size_t)position * CW_MAX_HEARD];
    CW_SCOPED_ARENA(arena);
    const Cw__Relay__Station *station = cw_relay_station_decode(entry, &arena);
    node->gateway = cw_entry_section(entry, CW_SECTION_GATEWAY)->stamp != 0;
    node->heard = heard;
    for (size_t i = 0; station && i < station->n_keys; i++) {
        uint32_t other = position_of(survey, station->keys[i]);
        const struct cw_entry *peer = other == CW_NONE ? NULL : cw_tli_find(tli, station->keys[i]);
        if (peer)
            heard[node->heard_count++] = (struct cw_heard_power){
                other, lists_as_up(entry, peer) && lists_as_up(peer, entry), station->powers_w[i]};
    }
}

/* Load that is bound for a relay unknown here stays where it is. */
static void add_load(struct cw_survey *survey, const struct cw_reported_load *report)
{
    uint32_t position = position_of(survey, report->key);
    if (position == CW_NONE)
        return;
    survey->nodes[position].load_bps += report->load.own_bps;
    for (uint32_t i = 0; i < report->load.count; i++) {
        uint32_t next = position_of(survey, report->load.keys[i]);
        survey->nodes[next == CW_NONE ? position : next].load_bps += report->load.onward_bps[i];
    }
}

struct cw_survey cw_survey_take(const struct cw_mesh *mesh, const cw_reported_loads *loads)
{
    const cw_entries *wanted = &mesh->topology.wanted;
    struct cw_survey survey = {.keys = cw_alloc(wanted->count + 1, sizeof *survey.keys)};
    survey.keys[survey.count++] = mesh->tli.self->key;
    for (size_t i = 0; i < wanted->count; i++)
        if (is_live_relay(wanted->items[i]))
            survey.keys[survey.count++] = wanted->items[i]->key;
    cw_sort(survey.keys, survey.count, sizeof *survey.keys, by_key);
    survey.nodes = cw_alloc(survey.count, sizeof *survey.nodes);
    survey.heard = cw_alloc((size_t)survey.count * CW_MAX_HEARD, sizeof *survey.heard);
    for (uint32_t i = 0; i < survey.count; i++)
        read_station(&survey, &mesh->tli, i);
    for (size_t slot = 0; slot < loads->count; slot++) {
        const struct cw_entry *entry = cw_tli_find(&mesh->tli, loads->items[slot].key);
        if (entry && entry->slot == slot)
            add_load(&survey, &loads->items[slot]);
    }
    return survey;
}

void cw_survey_free(struct cw_survey *survey)
{
    free(survey->keys);
    free(survey->nodes);
    free(survey->heard);
}
