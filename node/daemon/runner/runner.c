#include "node/daemon/runner/runner.h"

#include "common/output.h"
#include "node/host/clock.h"
#include "protocol/mesh.h"

void cw_driver_free(struct cw_driver *driver)
{
    cw_worker_close(&driver->worker);
    if (driver->radio)
        cw_radio_free(driver->radio);
    free(driver->radio);
    cw_hook_close(&driver->hook);
    cw_agent_free(driver->agent);
    cw_update_free(&driver->update);
    cw_shaper_clear(&driver->shaper);
    cw_state_file_free(&driver->state_file);
}

static void log_update(const struct cw_log *log, const struct cw_update *update)
{
    for (size_t i = 0; i < update->outbox.notices.count; i++) {
        const struct cw_notice *notice = &update->outbox.notices.items[i];
        char text[CW_NOTICE_TEXT_SIZE];
        bool is_warning = cw_notice_wordings[notice->kind].is_warning;
        (is_warning ? cw_log_warning : cw_log_info)(log, "%s", cw_notice_text(notice, text));
    }
    for (size_t i = 0; !log->is_quiet && i < update->actions.list.count; i++) {
        struct cw_memory_file line;
        cw_actions_write(&update->actions, i, cw_memory_file_open(&line));
        cw_log_info(log, "{%s}", cw_memory_file_close(&line));
        free(line.text);
    }
}

static void log_air(const struct cw_log *log, const cw_transmissions *air)
{
    if (air->count == 0)
        cw_log_info(log, "off air");
    for (size_t i = 0; i < air->count; i++)
        cw_log_info(log, "on air (%zu of %zu): channel %u at level %u to %s", i + 1, air->count,
                    air->items[i].channel, air->items[i].level, air->items[i].user);
}

static void count(struct cw_driver_counts *counts, const struct cw_input *input,
                  const struct cw_update *update)
{
    if (input->kind == CW_INPUT_MESSAGE) {
        counts->received++;
        counts->received_bytes += input->message.size;
    }
    for (size_t i = 0; i < update->outbox.notices.count; i++)
        counts->notices[update->outbox.notices.items[i].kind]++;
    counts->air_changes += update->has_air;
    counts->actions += update->actions.list.count;
}

/* What is withheld counts as lost, and the protocol sends it again. */
static void send_messages(struct cw_driver *driver, cw_time now)
{
    const struct cw_outbox *outbox = &driver->update.outbox;
    bool is_withholding = driver->radio && cw_radio_is_behind(driver->radio, true);
    for (size_t i = 0; i < outbox->messages.count; i++) {
        const struct cw_message *message = &outbox->messages.items[i];
        if (is_withholding && message->type <= CW_MESSAGE_NOTE) {
            driver->counts.withheld++;
            continue;
        }
        driver->counts.sent[message->type]++;
        driver->counts.sent_bytes += message->size;
        cw_shaper_send(&driver->shaper, message->peer,
                       &driver->config->peers.items[message->peer].emulate,
                       cw_outbox_bytes(outbox, message), now);
    }
}

static void follow_up(struct cw_driver *driver, cw_time now)
{
    uint64_t incarnation = cw_agent_mesh(driver->agent)->tli.self->version.incarnation;
    cw_time deadline = driver->update.deadline;
    cw_time_lower(&deadline, cw_shaper_release(&driver->shaper, now));
    cw_time_lower(&deadline,
                  cw_state_save(&driver->state_file, (uint32_t)(incarnation >> 32), now));
    cw_loop_wake_by(driver->loop, deadline);
}

void cw_driver_step(struct cw_driver *driver, struct cw_input input)
{
    input.now = cw_clock_now();
    cw_time lateness = CW_MAX(input.now - driver->update.deadline, 0);
    cw_agent_step(driver->agent, &input, &driver->update);
    count(&driver->counts, &input, &driver->update);
    log_update(driver->log, &driver->update);
    if (driver->radio)
        cw_radio_take(driver->radio, &driver->update, input.now);
    else if (driver->update.has_air)
        log_air(driver->log, &driver->update.air);
    if (driver->watcher.see)
        driver->watcher.see(driver->watcher.context, &input, &driver->update, lateness);
    send_messages(driver, input.now);
    if (driver->update.memory.size > 0)
        cw_state_file_remember(&driver->state_file, driver->update.memory);
    if (driver->update.job)
        cw_worker_start(&driver->worker, driver->loop, driver->update.job);
    follow_up(driver, input.now);
    if (driver->update.is_finished)
        cw_loop_stop(driver->loop);
}

static void go_on_leaving(struct cw_driver *driver)
{
    if (cw_agent_mesh(driver->agent)->tli.self->has_left)
        return;
    if (!driver->radio || driver->radio->state == CW_RADIO_OFF)
        cw_driver_step(driver, (struct cw_input){.kind = CW_INPUT_LEAVE});
    else if (driver->radio->failed_stops > 0)
        cw_loop_stop(driver->loop);
}

void cw_driver_leave(struct cw_driver *driver)
{
    driver->is_leaving = true;
    if (driver->radio)
        cw_radio_stop(driver->radio);
    go_on_leaving(driver);
}

void cw_driver_tend(struct cw_driver *driver, cw_time now)
{
    if (driver->radio)
        cw_radio_tend(driver->radio, now);
    if (driver->is_leaving)
        go_on_leaving(driver);
    if (now >= driver->update.deadline)
        cw_driver_step(driver, (struct cw_input){.kind = CW_INPUT_TIMER});
    else
        follow_up(driver, now);
}

static const char **peer_ids(const struct cw_config *config)
{
    const char **ids = cw_alloc(config->peers.count, sizeof *ids);
    for (size_t i = 0; i < config->peers.count; i++)
        ids[i] = config->peers.items[i].id;
    return ids;
}

static void return_job(void *driver, struct cw_job *job)
{
    cw_driver_step(driver, (struct cw_input){.kind = CW_INPUT_JOB, .job = job});
}

static void hear_radio(void *context, enum cw_radio_news news)
{
    struct cw_driver *driver = context;
    if (news == CW_RADIO_APPLIED)
        log_air(driver->log, &driver->update.air);
    cw_driver_step(driver, (struct cw_input){.kind = CW_INPUT_RADIO, .radio = news});
}

void cw_driver_start(struct cw_driver *driver, const struct cw_surroundings *sensed)
{
    const struct cw_config *config = driver->config;
    const char **peers = peer_ids(config);
    const struct cw_state_file *state = &driver->state_file;
    bool has_lived = cw_state_load(&driver->state_file);
    struct cw_agent_options options = {.node = config->node,
                                       .settings = config->agent,
                                       .spectrum = config->spectrum,
                                       .backhaul = config->backhaul,
                                       .peers = peers,
                                       .peer_count = config->peers.count,
                                       .seed = driver->seed,
                                       .lives = has_lived ? state->lives + 1 : 0,
                                       .memory = {state->memory.items, state->memory.count},
                                       .confirms_air = cw_config_drives_radio(config)};
    struct cw_radio radio = {driver->loop,  driver->log, config,
                             &driver->hook, hear_radio,  .context = driver};
    driver->radio = options.confirms_air ? cw_clone(&radio, 1, sizeof radio) : NULL;
    driver->worker = (struct cw_worker){.on_done = return_job, .context = driver};
    driver->started_at = driver->update.deadline = cw_clock_now();
    driver->agent = cw_agent_new(&options, driver->update.deadline);
    free(peers);
    cw_driver_step(driver, (struct cw_input){.kind = CW_INPUT_SENSE, .sensed = sensed});
}

void cw_driver_reconfigure(struct cw_driver *driver, const struct cw_config *config)
{
    const char **peers = peer_ids(config);
    driver->config = config;
    if (driver->radio)
        driver->radio->config = config;
    cw_shaper_clear(&driver->shaper); /* it knows peers by their old positions */
    cw_driver_step(driver, (struct cw_input){.kind = CW_INPUT_PEERS,
                                             .peers = peers,
                                             .peer_count = config->peers.count});
    free(peers);
}
