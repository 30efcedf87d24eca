#include "node/daemon/control/control.h"

#include <sys/un.h>

#include "node/host/clock.h"

static struct cw_writer *open_event(const struct cw_control *control, struct cw_json_line *line)
{
    const struct cw_runner *runner = control->sources.runner;
    struct cw_writer *writer = cw_json_line_open(line);
    cw_put_number(writer, "t_s",
                  round(cw_time_to_s(cw_clock_now() - runner->started_at) * 1e3) / 1e3);
    cw_put_text(writer, "node", runner->config->node.id);
    return writer;
}

static void send_event(struct cw_control *control, struct cw_json_line *line)
{
    CW_SCRATCH char *text = cw_json_line_close(line);
    cw_server_broadcast(&control->server, text);
}

static void announce(struct cw_control *control, const char *event, const char *peer)
{
    struct cw_json_line line;
    struct cw_writer *writer = open_event(control, &line);
    cw_put_text(writer, "event", event);
    if (peer)
        cw_put_text(writer, "peer", peer);
    send_event(control, &line);
}

static void take_decision(struct cw_control *control, struct cw_event decision)
{
    struct cw_json_line line;
    cw_writer_literal(open_event(control, &line), decision.members);
    send_event(control, &line);
    struct cw_sources *sources = &control->sources;
    if (!decision.kind->topic) {
        free(decision.members);
        return;
    }
    for (size_t i = 0; i < sources->standing.count; i++) {
        struct cw_event *old = &sources->standing.items[i];
        if (strcmp(old->kind->topic, decision.kind->topic) == 0) {
            free(old->members);
            *old = decision;
            return;
        }
    }
    CW_PUSH(sources->standing, decision);
}

static void see_step(void *context, const struct cw_input *input, const struct cw_update *update,
                     cw_time lateness)
{
    (void)lateness;
    static const char *const news[] = {[CW_RADIO_APPLIED] = "radio_applied",
                                       [CW_RADIO_LOST] = "radio_stopping",
                                       [CW_RADIO_BACK] = "radio_resumed"};
    struct cw_control *control = context;
    const struct cw_agent *agent = control->sources.runner->agent;
    /* A confirmation is shown only if a role has waited for it. */
    if (input->kind == CW_INPUT_RADIO &&
        (input->role == CW_NONE || cw_roles[input->role]->hear_radio))
        announce(control, news[input->radio], NULL);
    for (size_t i = 0; i < update->outbox.notices.count; i++) {
        const struct cw_notice *notice = &update->outbox.notices.items[i];
        announce(control, cw_notice_wordings[notice->kind].name, notice->subject);
    }

    for (size_t i = 0; i < update->actions.list.count; i++)

        take_decision(control, cw_event_of_action(agent, &update->actions, i, input->now));
}

/* It writes only once it is sure to succeed. */
static bool obey(struct cw_control *control, const struct cw_request *request,
                 struct cw_writer *writer, struct cw_error *error)
{
    const struct cw_control_handlers *handlers = &control->handlers;
    if (request->command <= CW_ASK_SENSED) {
        cw_tables_write(request->command, &control->sources, writer);
        return true;
    }
    if (request->command == CW_ASK_WATCH)
        return control->server.watchers < CW_MAX_WATCHERS ||
               cw_fail(error, CW_SYSTEM, "%d clients are watching already", CW_MAX_WATCHERS);
    if (control->sources.runner->is_leaving)
        return request->command == CW_ASK_LEAVE || cw_fail(error, CW_SYSTEM, "the node is leaving");
    if (request->command == CW_ASK_RELOAD)
        return handlers->reload(handlers->context, error);
    if (request->command != CW_ASK_LEAVE)
        return cw_feeder_obey(control->sources.feeder, request, error);
    handlers->leave(handlers->context);
    return true;
}

static char *answer(void *context, struct cw_bytes bytes, bool *is_watching)
{
    struct cw_control *control = context;
    struct cw_request request;
    struct cw_error error;
    struct cw_json_line line;
    struct cw_writer *writer = cw_json_line_open(&line);
    if (cw_request_parse(bytes, &control->sources.runner->config->spectrum, &request, &error) &&
        obey(control, &request, writer, &error)) {
        *is_watching = request.command == CW_ASK_WATCH;
    } else {
        cw_put_text(writer, "error", error.message);
        cw_put_number(writer, "status", error.status);
    }
    cw_request_free(&request);
    return cw_json_line_close(&line);
}

static struct sockaddr_un address_of(const char *path)
{
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    memcpy(address.sun_path, path, strnlen(path, sizeof address.sun_path - 1));
    return address;
}

bool cw_control_check_path(const char *path, struct cw_error *error)
{
    struct sockaddr_un address = address_of(path);
    struct stat status;
    if (lstat(path, &status) != 0)
        return true;
    if (!S_ISSOCK(status.st_mode))
        return cw_fail(error, CW_BAD_INPUT, "is a file that would be replaced; name another");
    int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    bool is_stale = fd >= 0 &&
                    connect(fd, (const struct sockaddr *)&address, sizeof address) != 0 &&
                    errno == ECONNREFUSED;
    if (fd >= 0)
        close(fd);
    return is_stale || cw_fail(error, CW_SYSTEM, "is in use; is this node running already?");
}

/* Nobody can connect before the socket listens, and by then it has its mode. */
static bool open_socket(struct cw_control *control, const char *path, struct cw_error *error)
{
    struct sockaddr_un address = address_of(path);
    if (!cw_control_check_path(path, error))
        return false;
    unlink(path);
    int fd = socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd >= 0 && bind(fd, (struct sockaddr *)&address, sizeof address) == 0) {
        memcpy(control->path, address.sun_path, sizeof control->path);
        if (chmod(path, S_IRUSR | S_IWUSR | S_IRGRP | S_IWGRP) == 0)
            return cw_server_open(&control->server, fd, error);
    }
    cw_error_set(error, CW_SYSTEM, "cannot be made: %s", strerror(errno));
    if (fd >= 0)
        close(fd);
    return false;
}

struct cw_control *cw_control_new(struct cw_feeder *feeder, const struct cw_resolver *resolver,
                                  struct cw_control_handlers handlers, struct cw_error *error)
{
    struct cw_runner *runner = feeder->runner;
    struct cw_control *control = cw_alloc(1, sizeof *control);
    *control = (struct cw_control){
        .handlers = handlers,
        .sources = {.runner = runner, .resolver = resolver, .feeder = feeder},
        .server = {runner->loop, CW_MAX_REQUEST_BYTES, "\n", answer, .context = control}};
    if (open_socket(control, runner->config->control_socket, error)) {
        runner->watcher = (struct cw_step_watcher){see_step, control};
        return control;
    }
    cw_error_prefix(error, "control_socket %s", runner->config->control_socket);
    cw_control_free(control);
    return NULL;
}

void cw_control_free(struct cw_control *control)
{
    if (!control)
        return;
    if (control->server.watchers > 0)
        announce(control, "stopped", NULL);
    if (*control->path)
        unlink(control->path);
    cw_server_close(&control->server);
    for (size_t i = 0; i < control->sources.standing.count; i++)
        free(control->sources.standing.items[i].members);
    free(control->sources.standing.items);
    free(control);
}
