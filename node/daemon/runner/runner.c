#include "node/daemon/runner/runner.h"

#include "common/output.h"
#include "node/host/clock.h"

static void feed(void *runner, struct cw_input input)
{
    cw_runner_step(runner, input);
}

bool cw_runner_open(struct cw_runner *runner, struct cw_error *error)
{
    runner->drivers = (struct cw_drivers){.host = {runner->log, runner->config, feed, runner},
                                          .loop = runner->loop};
    return cw_drivers_open(&runner->drivers, cw_driver_table, error);
}

void cw_runner_free(struct cw_runner *runner)
{
    for (uint32_t role = 0; role < cw_role_count; role++)
        cw_worker_close(&runner->workers[role]);
    if (runner->radio)
        cw_driver_queue_free(runner->radio);
    free(runner->radio);
    cw_drivers_close(&runner->drivers);
    cw_agent_free(runner->agent);
    cw_update_free(&runner->update);
    cw_shaper_clear(&runner->shaper);
    cw_state_file_free(&runner->state_file);
}

static void log_air(const struct cw_runner *runner, uint32_t role)
{
    if (!cw_roles[role]->describe || runner->log->is_quiet)
        return;
    struct cw_memory_file file;
    cw_roles[role]->describe(cw_agent_role(runner->agent, role), cw_memory_file_open(&file));
    for (char *line = cw_memory_file_close(&file), *end; (end = strchr(line, '\n')); line = end + 1)
        cw_log_info(runner->log, "%.*s", (int)(end - line), line);
    free(file.text);
}

/* What is on air is logged once the radio, if there is one, has confirmed it. */
static void log_update(const struct cw_runner *runner)
{
    const struct cw_log *log = runner->log;
    const struct cw_update *update = &runner->update;
    for (size_t i = 0; i < update->outbox.notices.count; i++) {
        const struct cw_notice *notice = &update->outbox.notices.items[i];
        char text[CW_NOTICE_TEXT_SIZE];
        bool is_warning = cw_notice_wordings[notice->kind].is_warning;
        (is_warning ? cw_log_warning : cw_log_info)(log, "%s", cw_notice_text(notice, text));
    }
    for (size_t i = 0; !log->is_quiet && i < update->actions.list.count; i++) {
        if (cw_actions_kind(&update->actions, i)->is_awaited) {
            if (!runner->radio)
                log_air(runner, update->actions.list.items[i].role);
            continue;
        }
        struct cw_memory_file line;
        cw_actions_write(
            &update->actions, i,
            &(struct cw_writer){.stream = cw_memory_file_open(&line), .layout = CW_JSON_LINE});
        cw_log_info(log, "{%s}", cw_memory_file_close(&line));
        free(line.text);
    }
}

static void count(struct cw_runner_counts *counts, const struct cw_input *input,
                  const struct cw_update *update)
{
    if (input->kind == CW_INPUT_MESSAGE) {
        counts->received++;
        counts->received_bytes += input->message.size;
    }
    for (size_t i = 0; i < update->outbox.notices.count; i++)
        counts->notices[update->outbox.notices.items[i].kind]++;
    for (size_t i = 0; i < update->actions.list.count; i++)
        ++*(cw_actions_kind(&update->actions, i)->is_awaited ? &counts->air_changes
                                                             : &counts->actions);
    counts->withheld += update->withheld;
}

static void send_messages(struct cw_runner *runner, cw_time now)
{
    const struct cw_outbox *outbox = &runner->update.outbox;
    for (size_t i = 0; i < outbox->messages.count; i++) {
        const struct cw_message *message = &outbox->messages.items[i];

        runner->counts.sent[message->type]++;
        runner->counts.sent_bytes += message->size;
        cw_shaper_send(&runner->shaper, message->peer,
                       &runner->config->peers.items[message->peer].emulate,
                       cw_outbox_bytes(outbox, message), now);
    }
}

static void follow_up(struct cw_runner *runner, cw_time now)
{
    uint64_t incarnation = cw_agent_mesh(runner->agent)->tli.self->version.incarnation;
    cw_time deadline = runner->update.deadline;
    cw_time_lower(&deadline, cw_shaper_release(&runner->shaper, now));
    cw_time_lower(&deadline,
                  cw_state_save(&runner->state_file, (uint32_t)(incarnation >> 32), now));
    cw_loop_wake_by(runner->loop, deadline);
}

void cw_runner_step(struct cw_runner *runner, struct cw_input input)
{
    input.now = cw_clock_now();
    cw_time lateness = CW_MAX(input.now - runner->update.deadline, 0);
    cw_agent_step(runner->agent, &input, &runner->update);
    count(&runner->counts, &input, &runner->update);
    log_update(runner);
    if (runner->radio)
        cw_driver_queue_take(runner->radio, runner->agent, &runner->update, input.now);

    if (runner->watcher.see)
        runner->watcher.see(runner->watcher.context, &input, &runner->update, lateness);
    send_messages(runner, input.now);
    if (runner->update.memory.size > 0)
        cw_state_file_remember(&runner->state_file, runner->update.memory);
    for (struct cw_job *job = runner->update.job; job; job = job->next)
        cw_worker_start(&runner->workers[job->role], runner->loop, job);
    follow_up(runner, input.now);
    if (runner->update.is_finished)
        cw_loop_stop(runner->loop);
}

static void go_on_leaving(struct cw_runner *runner)
{
    if (cw_agent_mesh(runner->agent)->tli.self->has_left)
        return;
    if (!runner->radio || runner->radio->state == CW_RADIO_OFF)
        cw_runner_step(runner, (struct cw_input){.kind = CW_INPUT_LEAVE});
    else if (runner->radio->failed_stops > 0)
        cw_loop_stop(runner->loop);
}

void cw_runner_leave(struct cw_runner *runner)
{
    runner->is_leaving = true;
    if (runner->radio)
        cw_driver_queue_stop(runner->radio);
    go_on_leaving(runner);
}

void cw_runner_tend(struct cw_runner *runner, cw_time now)
{
    cw_drivers_sense(&runner->drivers, now);
    if (runner->radio)
        cw_driver_queue_tend(runner->radio, now);
    if (runner->is_leaving)
        go_on_leaving(runner);
    if (now >= runner->update.deadline)
        cw_runner_step(runner, (struct cw_input){.kind = CW_INPUT_TIMER});
    else
        follow_up(runner, now);
}

static const char **peer_ids(const struct cw_config *config)
{
    const char **ids = cw_alloc(config->peers.count, sizeof *ids);
    for (size_t i = 0; i < config->peers.count; i++)
        ids[i] = config->peers.items[i].id;
    return ids;
}

static void return_job(void *runner, struct cw_job *job)
{
    cw_runner_step(runner, (struct cw_input){.kind = CW_INPUT_JOB, .job = job});
}

static void hear_radio(void *context, enum cw_radio_news news, uint32_t role)
{
    struct cw_runner *runner = context;
    for (uint32_t id = 0; news == CW_RADIO_APPLIED && id < cw_role_count; id++)
        if (role == id || role == CW_NONE)
            log_air(runner, id);
    cw_runner_step(runner, (struct cw_input){.kind = CW_INPUT_RADIO, .radio = news, .role = role});
}

void cw_runner_start(struct cw_runner *runner, const struct cw_surroundings *sensed)
{
    const struct cw_config *config = runner->config;
    CW_SCRATCH const char **peers = peer_ids(config);
    const struct cw_state_file *state = &runner->state_file;
    bool has_lived = cw_state_load(&runner->state_file);
    struct cw_agent_options options = {.node = config->node,
                                       .settings = config->agent,
                                       .spectrum = config->spectrum,
                                       .backhaul = config->backhaul,
                                       .peers = peers,
                                       .peer_count = config->peers.count,
                                       .seed = runner->seed,
                                       .lives = has_lived ? state->lives + 1 : 0,
                                       .memory = {state->memory.items, state->memory.count},
                                       .deferral = CW_DEFER_LONG,
                                       .confirms_settings = runner->drivers.can_act};
    struct cw_driver_queue radio = {
        .drivers = &runner->drivers, .tell = hear_radio, .context = runner};
    runner->radio = options.confirms_settings ? cw_clone(&radio, 1, sizeof radio) : NULL;
    for (uint32_t role = 0; role < cw_role_count; role++)
        runner->workers[role] = (struct cw_worker){.on_done = return_job, .context = runner};
    runner->started_at = runner->update.deadline = cw_clock_now();
    runner->agent = cw_agent_new(&options, runner->update.deadline);
    cw_runner_step(runner, (struct cw_input){.kind = CW_INPUT_FACTS, .facts.surroundings = sensed});
}

void cw_runner_reconfigure(struct cw_runner *runner, const struct cw_config *config)
{
    CW_SCRATCH const char **peers = peer_ids(config);
    runner->config = runner->drivers.host.config = config;
    cw_shaper_clear(&runner->shaper); /* it knows peers by their old positions */
    cw_runner_step(runner, (struct cw_input){.kind = CW_INPUT_PEERS,
                                             .peers = peers,
                                             .peer_count = config->peers.count});
}
