#include "emulator/run/journal.h"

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
}

/* A record is an entry, and then its action's bytes. */
void cw_journal_add(struct cw_journal *journal, struct cw_journal_entry entry)
{
    bool is_action = entry.kind == CW_JOURNAL_ACTION;
    size_t size = is_action ? entry.action.bytes.size : 0;
    struct cw_journal_entry *record =
        cw_spool_add(journal->entries, entry.time, sizeof entry + size);
    *record = entry;
    if (size > 0)
        memcpy(record + 1, entry.action.bytes.data, size);
    journal->action_count += is_action;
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
    if (entry.kind == CW_JOURNAL_ACTION)
        entry.action.bytes.data = (const uint8_t *)record + sizeof entry;
    viewer->see(viewer->context, &entry);
    return true;
}

void cw_journal_replay(const struct cw_journal *journal,
                       void (*see)(void *context, const struct cw_journal_entry *entry),
                       void *context)
{
    cw_spool_read(journal->entries, show_record, &(struct viewer){see, context});
}

const void *cw_journal_decode(const struct cw_journal_entry *entry, uint32_t role,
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

static void begin_line(struct cw_writer *writer, cw_time time, const char *node, const char *event)
{
    cw_writer_open(writer, '{');
    cw_writer_key(writer, "t_s");
    cw_writer_seconds(writer, time);
    cw_put_text(writer, "node", node);
    if (event)
        cw_put_text(writer, "event", event);
}

static void write_incident(const struct cw_scenario *scenario, const struct cw_journal_entry *entry,
                           struct cw_writer *writer)
{
    const struct cw_incident *incident = &scenario->incidents.items[entry->incident];
    const char *subject = cw_incident_subject(scenario, incident);
    begin_line(writer, entry->time, is_of_node(incident) ? subject : NULL,
               cw_incident_name(incident));
    if (incident->kind == CW_INCIDENT_CUT || incident->kind == CW_INCIDENT_ONE_WAY)
        cw_put_text(writer, "peer", scenario->nodes.items[incident->other].id);
    if (cw_incident_is_of_site(incident))
        cw_put_text(writer, "id", subject);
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
    struct cw_writer *writer =
        &(struct cw_writer){.stream = writing->stream, .layout = CW_JSON_LINE};
    if (entry->kind == CW_JOURNAL_INCIDENT) {
        write_incident(writing->scenario, entry, writer);
    } else if (entry->kind == CW_JOURNAL_NOTICE) {
        begin_line(writer, entry->time, nodes[entry->node].id,
                   cw_notice_wordings[entry->notice.kind].name);
        cw_put_text(writer, "peer", nodes[entry->notice.subject].id);
    } else if (entry->kind == CW_JOURNAL_ACTION) {
        begin_line(writer, entry->time, nodes[entry->node].id, NULL);
        cw_action_write(entry->action.role, entry->action.bytes, writer);
    } else {
        return;
    }
    cw_writer_close(writer, '}');
    fputc('\n', writer->stream);
}

void cw_journal_write(const struct cw_journal *journal, const struct cw_scenario *scenario,
                      FILE *stream)
{
    cw_journal_replay(journal, write_entry, &(struct writing){journal, scenario, stream});
}
