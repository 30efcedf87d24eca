#include "node/drivers/event.h"

#include <string.h>

struct cw_event cw_event_of_action(const struct cw_agent *agent, const struct cw_actions *actions,
                                   size_t position, cw_time now)
{
    const struct cw_action_kind *kind = cw_actions_kind(actions, position);
    uint32_t role = actions->list.items[position].role;
    struct cw_memory_file file;
    struct cw_writer writer = {.stream = cw_memory_file_open(&file), .layout = CW_JSON_LINE};
    if (kind->is_awaited) {
        cw_put_text(&writer, "event", kind->event);
        cw_roles[role]->write_plan(cw_agent_role(agent, role), &writer);
    } else {
        cw_actions_write(actions, position, &writer);
    }
    struct cw_bytes action = cw_actions_bytes(actions, position);
    fputc('\0', writer.stream);
    fwrite(action.data, 1, action.size, writer.stream);
    char *members = cw_memory_file_close(&file);
    action.data = (const uint8_t *)members + strlen(members) + 1;
    return (struct cw_event){kind, role, members, action, .decided_at = now};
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
