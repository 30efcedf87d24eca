#include "node/daemon/control/tables.h"

#include "node/core/role.h"
#include "node/daemon/control/counters.h"
#include "node/host/clock.h"

static const char *const link_states[] = {
    [CW_LINK_OPENING] = "opening", [CW_LINK_UP] = "up", [CW_LINK_DOWN] = "down"};

static const char *const presences[] = {
    [CW_AWAITED] = "awaited",     [CW_ALIVE] = "alive", [CW_SILENT] = "silent",
    [CW_RECLAIMED] = "reclaimed", [CW_LEFT] = "left",
};

bool cw_tables_is_settled(const struct cw_runner *runner)
{
    return runner->update.is_settled && !cw_agent_awaits_radio(runner->agent);
}

size_t cw_tables_count_records(const struct cw_runner *runner)
{
    const cw_entries *slots = &cw_agent_mesh(runner->agent)->tli.slots;
    size_t count = 0;
    for (size_t i = 0; i < slots->count; i++)
        count += slots->items[i] && cw_entry_has_record(slots->items[i]);
    return count;
}

static const char *radio_state(const struct cw_runner *runner)
{
    if (!runner->radio)
        return runner->config->radio.observe_only ? "observe-only" : "none";
    if (runner->radio->state != CW_RADIO_WORKING)
        return runner->radio->state == CW_RADIO_OFF ? "off" : "unknown";
    return cw_agent_awaits_radio(runner->agent) ? "applying" : "applied";
}

static void write_status(const struct cw_sources *sources, struct cw_writer *writer)
{
    const struct cw_runner *runner = sources->runner;
    const struct cw_mesh *mesh = cw_agent_mesh(runner->agent);
    size_t peers_up = 0;
    for (size_t i = 0; i < mesh->neighbours.count; i++)
        peers_up += cw_neighbour_state(&mesh->neighbours.items[i]) == CW_LINK_UP;
    cw_put_text(writer, "node", runner->config->node.id);
    cw_put_text(writer, "version", PACKAGE_VERSION);
    cw_put_open(writer, "roles", '[');
    for (uint32_t role = 0; role < cw_role_count; role++)
        if (cw_node_plays(&runner->config->node, role))
            cw_writer_text(writer, cw_role_names[role]);
    cw_writer_close(writer, ']');
    cw_put_number(writer, "x_m", cw_agent_facts(runner->agent)->position.value.x_m);
    cw_put_number(writer, "y_m", cw_agent_facts(runner->agent)->position.value.y_m);
    cw_put_text(writer, "listen", cw_transport_address(sources->resolver->transport));
    cw_put_number(writer, "uptime_s", floor(cw_time_to_s(cw_clock_now() - runner->started_at)));
    cw_put_flag(writer, "settled", cw_tables_is_settled(runner));
    cw_put_flag(writer, "leaving", runner->is_leaving);
    cw_put_flag(writer, "duplicate_id", mesh->identity.is_duplicate);
    cw_put_text(writer, "radio", radio_state(runner));
    for (uint32_t role = 0; role < cw_role_count; role++)
        if (cw_roles[role]->write_status)
            cw_roles[role]->write_status(cw_agent_role(runner->agent, role), writer);
    cw_put_number(writer, "peers", (double)mesh->neighbours.count);
    cw_put_number(writer, "peers_up", (double)peers_up);
    cw_put_number(writer, "records", (double)cw_tables_count_records(runner));
    for (size_t kind = 0; kind < CW_SITE_KINDS; kind++)
        cw_put_number(writer, cw_keys_site_lists[kind],
                      (double)sources->feeder->sensed.sites[kind].count);
}

static void write_neighbours(const struct cw_sources *sources, struct cw_writer *writer)
{
    const cw_neighbours *neighbours = &cw_agent_mesh(sources->runner->agent)->neighbours;
    cw_put_open(writer, "neighbours", '[');
    for (size_t i = 0; i < neighbours->count; i++) {
        const struct cw_neighbour *peer = &neighbours->items[i];
        const struct cw_session *session = &peer->session;
        const char *address = cw_resolver_address(sources->resolver, i);
        double silence_s = round(cw_time_to_s(cw_clock_now() - session->heard_at) * 10) / 10;
        cw_writer_open(writer, '{');
        cw_put_text(writer, "id", peer->entry->id);
        cw_put_text(writer, "address", *address ? address : NULL);
        cw_put_text(writer, "link", link_states[cw_neighbour_state(peer)]);
        cw_put_text(writer, "presence", presences[peer->entry->presence]);
        cw_put_number(writer, "round_trip_ms",
                      session->round_trip > 0 ? (double)session->round_trip / 1e3 : NAN);
        cw_put_number(writer, "silent_for_s", session->peer_nonce ? silence_s : NAN);
        cw_writer_close(writer, '}');
    }
    cw_writer_close(writer, ']');
}

static void write_entry(const struct cw_entry *entry, const struct cw_tli *tli,
                        struct cw_writer *writer)
{
    size_t bytes = 0, peers_up = 0;
    uint32_t roles = 0;
    for (size_t i = 0; i < entry->sections.count; i++) {
        uint32_t block = entry->sections.items[i].kind / CW_BLOCK_SIZE;
        bytes += entry->sections.items[i].size;
        roles |= block >= 1 && block <= cw_role_count ? 1U << (block - 1) : 0;
    }
    for (size_t i = 0; i < entry->edges.count; i++)
        peers_up += entry->edges.items[i].state == CW_LINK_UP;
    char incarnation[17];
    snprintf(incarnation, sizeof incarnation, "%016" PRIx64, entry->version.incarnation);
    cw_writer_open(writer, '{');
    cw_put_text(writer, "id", entry->id);
    cw_put_text(writer, "presence", entry == tli->self ? "self" : presences[entry->presence]);
    cw_put_number(writer, "hops", entry->hops == CW_NONE ? NAN : (double)entry->hops);
    cw_put_text(writer, "incarnation", incarnation);
    cw_put_number(writer, "sequence", (double)entry->version.sequence);
    cw_put_number(writer, "bytes", (double)bytes);
    cw_put_number(writer, "peers_up", (double)peers_up);
    cw_put_open(writer, "roles", '[');
    for (uint32_t role = 0; role < cw_role_count; role++)
        if (roles & 1U << role)
            cw_writer_text(writer, cw_role_names[role]);
    cw_writer_close(writer, ']');
    for (uint32_t role = 0; role < cw_role_count; role++)
        if (cw_roles[role]->write_record)
            cw_roles[role]->write_record(entry, writer);
    cw_writer_close(writer, '}');
}

static int by_id(const void *a, const void *b)
{
    return strcmp((*(struct cw_entry *const *)a)->id, (*(struct cw_entry *const *)b)->id);
}

static void write_tli(const struct cw_sources *sources, struct cw_writer *writer)
{
    const struct cw_tli *tli = &cw_agent_mesh(sources->runner->agent)->tli;
    CW_SCRATCH cw_entries entries = {0};
    for (size_t i = 0; i < tli->slots.count; i++)
        if (tli->slots.items[i] && cw_entry_has_record(tli->slots.items[i]))
            CW_PUSH(entries, tli->slots.items[i]);
    cw_sort(entries.items, entries.count, sizeof *entries.items, by_id);
    cw_put_open(writer, "records", '[');
    for (size_t i = 0; i < entries.count; i++)
        write_entry(entries.items[i], tli, writer);
    cw_writer_close(writer, ']');
}

static void write_plan(const struct cw_sources *sources, struct cw_writer *writer)
{
    const struct cw_runner *runner = sources->runner;
    cw_put_text(writer, "radio", radio_state(runner));
    for (uint32_t role = 0; role < cw_role_count; role++)
        if (cw_roles[role]->write_plan)
            cw_roles[role]->write_plan(cw_agent_role(runner->agent, role), writer);
    cw_put_open(writer, "actions", '{');
    for (size_t i = 0; i < sources->standing.count; i++) {
        cw_put_open(writer, sources->standing.items[i].kind->topic, '{');
        cw_writer_literal(writer, sources->standing.items[i].members);
        cw_writer_close(writer, '}');
    }
    cw_writer_close(writer, '}');
}

static void write_counters(const struct cw_sources *sources, struct cw_writer *writer)
{
    struct cw_counter counters[CW_COUNTERS];
    cw_counters_list(sources->runner, counters);
    for (const struct cw_counter *counter = counters; counter < counters + CW_COUNTERS; counter++) {
        if (!counter->label) {
            cw_put_number(writer, counter->name, (double)*counter->values);
            continue;
        }
        cw_put_open(writer, counter->name, '{');
        for (size_t i = 0; i < counter->count; i++)
            cw_put_number(writer, counter->name_of(i), (double)counter->values[i]);
        cw_writer_close(writer, '}');
    }
}

static void write_sensed(const struct cw_sources *sources, struct cw_writer *writer)
{
    for (const struct cw_field *row = cw_keys_surroundings; row->key; row++) {
        cw_writer_key(writer, row->key);
        cw_list_write(row, (const char *)&sources->feeder->sensed + row->offset, writer);
    }
}

void cw_tables_write(enum cw_request_kind question, const struct cw_sources *sources,
                     struct cw_writer *writer)
{
    static void (*const writers[])(const struct cw_sources *, struct cw_writer *) = {
        [CW_ASK_STATUS] = write_status,     [CW_ASK_NEIGHBOURS] = write_neighbours,
        [CW_ASK_TLI] = write_tli,           [CW_ASK_PLAN] = write_plan,
        [CW_ASK_COUNTERS] = write_counters, [CW_ASK_SENSED] = write_sensed,
    };
    writers[question](sources, writer);
}
