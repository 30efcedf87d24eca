#include "emulator/run/journal.h"

#include <inttypes.h>
#include <string.h>

#include "common/json_writer.h"
#include "emulator/world/world.h"

void cw_journal_init(struct cw_journal *journal)
{
    struct cw_error *failure = cw_alloc(1, sizeof *failure);
    *journal = (struct cw_journal){.entries = cw_spool_new(failure), .failure = failure};
}

void cw_journal_free(struct cw_journal *journal)
{
    cw_spool_free(journal->entries);
    free(journal->failure);
    free(journal->users.items);
    cw_index_free(&journal->user_of_key);
}

/* A record is an entry, and then its links or its action's bytes. Returns the room for those. */
static void *add_record(struct cw_journal *journal, struct cw_journal_entry entry, size_t size)
{
    struct cw_journal_entry *record =
        cw_spool_add(journal->entries, entry.time, sizeof entry + size);
    *record = entry;
    return record + 1;
}

void cw_journal_add(struct cw_journal *journal, struct cw_journal_entry entry)
{
    bool is_action = entry.kind == CW_JOURNAL_ACTION;
    size_t size = is_action ? entry.action.bytes.size : 0;
    void *room = add_record(journal, entry, size);
    if (size > 0)
        memcpy(room, entry.action.bytes.data, size);
    journal->action_count += is_action;
}

static uint32_t enter_user(struct cw_journal *journal, const char *id)
{
    struct cw_journal_user user = {.key = cw_id_key(id)};
    uint32_t position = cw_index_get(&journal->user_of_key, user.key);
    if (position == CW_NONE) {
        position = (uint32_t)journal->users.count;
        cw_id_copy(user.id, id);
        CW_PUSH(journal->users, user);
        cw_index_put(&journal->user_of_key, user.key, position);
    }
    return position;
}

void cw_journal_add_air(struct cw_journal *journal, uint32_t node, cw_time time,
                        const cw_transmissions *air)
{
    struct cw_journal_entry entry = {
        .time = time, .kind = CW_JOURNAL_AIR, .node = node, .air.count = (uint32_t)air->count};
    struct cw_journal_link *links = add_record(journal, entry, air->count * sizeof *links);
    for (size_t i = 0; i < air->count; i++)
        links[i] = (struct cw_journal_link){enter_user(journal, air->items[i].user),
                                            (uint16_t)air->items[i].channel,
                                            (uint16_t)air->items[i].level};
}

bool cw_journal_check(const struct cw_journal *journal, struct cw_error *error)
{
    if (journal->failure->status != CW_OK)
        *error = *journal->failure;
    return journal->failure->status == CW_OK;
}

struct viewer {
    void (*see)(void *context, const struct cw_journal_entry *entry);
    void *context;
};

static bool show_record(void *context, cw_time time, const void *record, size_t size)
{
    (void)time, (void)size;
    const struct viewer *viewer = context;
    struct cw_journal_entry entry = *(const struct cw_journal_entry *)record;
    const void *rest = (const struct cw_journal_entry *)record + 1;
    if (entry.kind == CW_JOURNAL_AIR)
        entry.air.links = rest;
    else if (entry.kind == CW_JOURNAL_ACTION)
        entry.action.bytes.data = rest;
    viewer->see(viewer->context, &entry);
    return true;
}

void cw_journal_replay(const struct cw_journal *journal,
                       void (*see)(void *context, const struct cw_journal_entry *entry),
                       void *context)
{
    cw_spool_read(journal->entries, show_record, &(struct viewer){see, context});
}

const void *cw_journal_decode(const struct cw_journal_entry *entry, enum cw_role_id role,
                              struct cw_arena *arena)
{
    return entry->kind == CW_JOURNAL_ACTION && entry->action.role == role
               ? cw_action_decode(role, entry->action.bytes, arena)
               : NULL;
}

static bool is_of_node(const struct cw_incident *incident)
{
    return incident->kind != CW_INCIDENT_PARTITION && incident->kind != CW_INCIDENT_HEAL &&
           !cw_incident_is_of_site(incident);
}

const char *cw_incident_subject(const struct cw_scenario *scenario,
                                const struct cw_incident *incident)
{
    if (is_of_node(incident))
        return scenario->nodes.items[incident->node].id;
    return cw_incident_is_of_site(incident) ? incident->site.id : NULL;
}

/* Writes what comes before a text, then the text as a JSON string. */
static void put(FILE *stream, const char *before, const char *text)
{
    fputs(before, stream);
    if (text)
        cw_writer_text(&(struct cw_writer){.stream = stream}, text);
    else
        fputs("null", stream);
}

static void begin_line(FILE *stream, cw_time time, const char *node, const char *event)
{
    fprintf(stream, "{\"t_s\": %" PRId64 ".%06" PRId64, time / CW_SECOND, time % CW_SECOND);
    put(stream, ", \"node\": ", node);
    if (event)
        put(stream, ", \"event\": ", event);
}

static void write_links(const struct cw_journal *journal, const struct cw_journal_entry *entry,
                        FILE *stream)
{
    fputs(", \"links\": [", stream);
    for (uint32_t i = 0; i < entry->air.count; i++) {
        struct cw_journal_link link = entry->air.links[i];
        put(stream, i ? ", {\"user\": " : "{\"user\": ", journal->users.items[link.user].id);
        fprintf(stream, ", \"channel\": %d, \"power_level\": %d}", link.channel, link.level);
    }
    fputc(']', stream);
}

static void write_incident(const struct cw_scenario *scenario, const struct cw_journal_entry *entry,
                           FILE *stream)
{
    const struct cw_incident *incident = &scenario->incidents.items[entry->incident];
    const char *subject = cw_incident_subject(scenario, incident);
    begin_line(stream, entry->time, is_of_node(incident) ? subject : NULL,
               cw_incident_name(incident));
    if (incident->kind == CW_INCIDENT_CUT || incident->kind == CW_INCIDENT_ONE_WAY)
        put(stream, ", \"peer\": ", scenario->nodes.items[incident->other].id);
    if (cw_incident_is_of_site(incident))
        put(stream, ", \"id\": ", subject);
}

struct writing {
    const struct cw_journal *journal;
    const struct cw_scenario *scenario;
    FILE *stream;
};

static void write_entry(void *context, const struct cw_journal_entry *entry)
{
    const struct writing *writing = context;
    const struct cw_node *nodes = writing->scenario->nodes.items;
    FILE *stream = writing->stream;
    if (entry->kind == CW_JOURNAL_INCIDENT) {
        write_incident(writing->scenario, entry, stream);
    } else if (entry->kind == CW_JOURNAL_AIR) {
        begin_line(stream, entry->time, nodes[entry->node].id, "transmit");
        write_links(writing->journal, entry, stream);
    } else if (entry->kind == CW_JOURNAL_NOTICE) {
        begin_line(stream, entry->time, nodes[entry->node].id,
                   cw_notice_wordings[entry->notice.kind].name);
        put(stream, ", \"peer\": ", nodes[entry->notice.subject].id);
    } else if (entry->kind == CW_JOURNAL_ACTION) {
        begin_line(stream, entry->time, nodes[entry->node].id, NULL);
        fputs(", ", stream);
        cw_action_write(entry->action.role, entry->action.bytes, stream);
    } else {
        return;
    }
    fputs("}\n", stream);
}

void cw_journal_write(const struct cw_journal *journal, const struct cw_scenario *scenario,
                      FILE *stream)
{
    cw_journal_replay(journal, write_entry, &(struct writing){journal, scenario, stream});
}
