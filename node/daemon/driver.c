#include "node/daemon/driver.h"

#include "common/clock.h"
#include "common/output.h"
#include "protocol/mesh.h"

void cw_driver_free(struct cw_driver *driver)
{
    cw_worker_close(&driver->worker);
    cw_agent_free(driver->agent);
    cw_update_free(&driver->update);
    cw_shaper_clear(&driver->shaper);
    cw_state_file_free(&driver->state_file);
}

static void log_update(const struct cw_log *log, const struct cw_update *update)
{
    for (size_t i = 0; i < update->outbox.notices.count; i++) {
        const struct cw_notice *notice = &update->outbox.notices.items[i];
        const struct cw_notice_wording *wording = &cw_notice_wordings[notice->kind];
        (wording->is_warning ? cw_log_warning : cw_log_info)(log, "%s %s", notice->subject,
                                                             wording->sentence);
    }
    for (size_t i = 0; !log->is_quiet && i < update->actions.list.count; i++) {
        struct cw_memory_file line;
        cw_actions_write(&update->actions, i, cw_memory_file_open(&line));
        cw_log_info(log, "{%s}", cw_memory_file_close(&line));
        free(line.text);
    }
    if (update->has_air && update->air.count == 0)
        cw_log_info(log, "off air");
    for (size_t i = 0; update->has_air && i < update->air.count; i++)
        cw_log_info(log, "on air (%zu of %zu): channel %u at level %u to %s", i + 1,
                    update->air.count, update->air.items[i].channel, update->air.items[i].level,
                    update->air.items[i].user);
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
    const struct cw_outbox *outbox = &driver->update.outbox;
    input.now = cw_clock_now();
    cw_time lateness = CW_MAX(input.now - driver->update.deadline, 0);
    cw_agent_step(driver->agent, &input, &driver->update);
    log_update(driver->log, &driver->update);
    if (driver->watcher.see)
        driver->watcher.see(driver->watcher.context, &input, &driver->update, lateness);
    for (size_t i = 0; i < outbox->messages.count; i++) {
        const struct cw_message *message = &outbox->messages.items[i];
        cw_shaper_send(&driver->shaper, message->peer,
                       &driver->config->peers.items[message->peer].emulate,
                       cw_outbox_bytes(outbox, message), input.now);
    }
    if (driver->update.memory.size > 0)
        cw_state_file_remember(&driver->state_file, driver->update.memory);
    if (driver->update.job)
        cw_worker_start(&driver->worker, driver->loop, driver->update.job);
    follow_up(driver, input.now);
    if (driver->update.is_finished)
        cw_loop_stop(driver->loop);
}

void cw_driver_tend(struct cw_driver *driver, cw_time now)
{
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
                                       .memory = {state->memory.items, state->memory.count}};
    driver->worker = (struct cw_worker){.on_done = return_job, .context = driver};
    driver->update.deadline = cw_clock_now();
    driver->agent = cw_agent_new(&options, driver->update.deadline);
    free(peers);
    cw_driver_step(driver, (struct cw_input){.kind = CW_INPUT_SENSE, .sensed = sensed});
}

void cw_driver_reconfigure(struct cw_driver *driver, const struct cw_config *config)
{
    const char **peers = peer_ids(config);
    driver->config = config;
    cw_shaper_clear(&driver->shaper); /* it knows peers by their old positions */
    cw_driver_step(driver, (struct cw_input){.kind = CW_INPUT_PEERS,
                                             .peers = peers,
                                             .peer_count = config->peers.count});
    cw_driver_step(driver,
                   (struct cw_input){.kind = CW_INPUT_SENSE, .sensed = &config->surroundings});
    free(peers);
}
