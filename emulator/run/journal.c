#include "emulator/run/journal.h"

#include <inttypes.h>

#include "common/schema/writer.h"
#include "emulator/run/world.h"

void cw_journal_free(struct cw_journal *journal)
{
    free(journal->happenings.items);
    free(journal->links.items);
    free(journal->users.items);
    cw_actions_free(&journal->actions);
    cw_index_free(&journal->user_of_key);
}

void cw_journal_add(struct cw_journal *journal, struct cw_happening happening)
{
    happening.arrival = (uint32_t)journal->happenings.count;
    CW_PUSH(journal->happenings, happening);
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
    cw_journal_add(journal, (struct cw_happening){
                                .time = time,
                                .kind = CW_HAPPENING_AIR,
                                .node = node,
                                .air = {(uint32_t)journal->links.count, (uint32_t)air->count},
                            });
    for (size_t i = 0; i < air->count; i++) {
        struct cw_journal_link link = {enter_user(journal, air->items[i].user),
                                       (uint16_t)air->items[i].channel,
                                       (uint16_t)air->items[i].level};
        CW_PUSH(journal->links, link);
    }
}

static int in_order(const void *a, const void *b)
{
    const struct cw_happening *first = a, *second = b;
    if (first->time != second->time)
        return first->time < second->time ? -1 : 1;
    return first->arrival < second->arrival ? -1 : 1;
}

void cw_journal_sort(struct cw_journal *journal)
{
    cw_sort(journal->happenings.items, journal->happenings.count, sizeof *journal->happenings.items,
            in_order);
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

static void write_links(const struct cw_journal *journal, const struct cw_happening *happening,
                        FILE *stream)
{
    fputs(", \"links\": [", stream);
    for (uint32_t i = 0; i < happening->air.count; i++) {
        struct cw_journal_link link = journal->links.items[happening->air.first + i];
        put(stream, i ? ", {\"user\": " : "{\"user\": ", journal->users.items[link.user].id);
        fprintf(stream, ", \"channel\": %d, \"power_level\": %d}", link.channel, link.level);
    }
    fputc(']', stream);
}

static void write_incident(const struct cw_scenario *scenario, const struct cw_happening *happening,
                           FILE *stream)
{
    const struct cw_incident *incident = &scenario->incidents.items[happening->incident];
    const char *subject = cw_incident_subject(scenario, incident);
    begin_line(stream, happening->time, is_of_node(incident) ? subject : NULL,
               cw_incident_name(incident));
    if (incident->kind == CW_INCIDENT_CUT || incident->kind == CW_INCIDENT_ONE_WAY)
        put(stream, ", \"peer\": ", scenario->nodes.items[incident->other].id);
    if (cw_incident_is_of_site(incident))
        put(stream, ", \"id\": ", subject);
}

void cw_journal_write(const struct cw_journal *journal, const struct cw_scenario *scenario,
                      FILE *stream)
{
    const struct cw_node *nodes = scenario->nodes.items;
    for (size_t i = 0; i < journal->happenings.count; i++) {
        const struct cw_happening *happening = &journal->happenings.items[i];
        if (happening->kind == CW_HAPPENING_INCIDENT) {
            write_incident(scenario, happening, stream);
        } else if (happening->kind == CW_HAPPENING_AIR) {
            begin_line(stream, happening->time, nodes[happening->node].id, "transmit");
            write_links(journal, happening, stream);
        } else if (happening->kind == CW_HAPPENING_NOTICE) {
            begin_line(stream, happening->time, nodes[happening->node].id,
                       cw_notice_wordings[happening->notice.kind].name);
            put(stream, ", \"peer\": ", nodes[happening->notice.subject].id);
        } else if (happening->kind == CW_HAPPENING_ACTION) {
            begin_line(stream, happening->time, nodes[happening->node].id, NULL);
            fputs(", ", stream);
            cw_actions_write(&journal->actions, happening->action, stream);
        } else {
            continue;
        }
        fputs("}\n", stream);
    }
}
