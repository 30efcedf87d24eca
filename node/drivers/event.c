#include "node/drivers/event.h"

#include <string.h>

/* The cell role itself waits for the radio, and a cluster's `send` ends with its lease. */
static const struct cw_event_kind kinds[] = {
    {"transmit", .is_setting = true},
    {"route", "route", .is_setting = true, .is_lasting = true},
    {"post", "duty", .is_setting = true, .is_lasting = true, .is_promised = true},
    {"lookout", "duty", .is_setting = true, .is_lasting = true, .is_promised = true},
    {"wait", "duty", .is_setting = true, .is_lasting = true, .is_promised = true},
    {"plan", .topic = "fleet"},
    {"send", "send", .is_setting = true},
    {"join", .topic = "cluster"},
    {"keep", .topic = "keep"},
    {0},
};

static const struct cw_event_kind *kind_of(const char *event)
{
    const struct cw_event_kind *kind = kinds;
    while (kind->event && strcmp(kind->event, event) != 0)
        kind++;
    return kind;
}

void cw_put_links(struct cw_writer *writer, const cw_transmissions *air,
                  const struct cw_spectrum *spectrum)
{
    cw_put_open(writer, "links", '[');
    for (size_t i = 0; i < air->count; i++) {
        const struct cw_transmission *link = &air->items[i];
        cw_writer_open(writer, '{');
        cw_put_text(writer, "user", link->user);
        cw_put_number(writer, "channel", link->channel);
        cw_put_number(writer, "power_level", link->level);
        cw_put_number(writer, "power_w", cw_radio_received_w(spectrum, 1, link->level));
        cw_writer_close(writer, '}');
    }
    cw_writer_close(writer, ']');
}

struct cw_event cw_event_of_air(const cw_transmissions *air, const struct cw_spectrum *spectrum,
                                cw_time now)
{
    struct cw_memory_file file;
    struct cw_writer writer = {.stream = cw_memory_file_open(&file), .layout = CW_JSON_LINE};
    cw_put_text(&writer, "event", "transmit");
    cw_put_links(&writer, air, spectrum);
    return (struct cw_event){kind_of("transmit"), CW_ROLE_CELL, cw_memory_file_close(&file),
                             .decided_at = now};
}

struct cw_event cw_event_of_action(const struct cw_actions *actions, size_t position, cw_time now)
{
    struct cw_memory_file file;
    const char *event = cw_actions_write(actions, position, cw_memory_file_open(&file));
    return (struct cw_event){kind_of(event), actions->list.items[position].role,
                             cw_memory_file_close(&file), .decided_at = now};
}

char *cw_event_line(const struct cw_event *event, const char *node, cw_time now)
{
    struct cw_json_line line;
    struct cw_writer *writer = cw_json_line_open(&line);
    cw_put_text(writer, "node", node);
    cw_put_text(writer, "role", cw_role_names[event->role]);
    cw_writer_literal(writer, event->members);
    cw_put_number(writer, "age_s", cw_time_to_s(CW_MAX(now - event->decided_at, 0)));
    return cw_json_line_close(&line);
}
