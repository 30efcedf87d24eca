#include "node/drivers/queue.h"

#define SHORTEST_REST CW_SECOND
#define LONGEST_REST (60 * CW_SECOND)

enum {
    MAX_REPORTS = 256
};

static void drop_reports(struct cw_driver_queue *radio)
{
    for (size_t i = 0; i < radio->reports.count; i++)
        free(radio->reports.items[i].members);
    radio->counts.dropped += radio->reports.count;
    radio->reports.count = 0;
}

void cw_driver_queue_free(struct cw_driver_queue *radio)
{
    drop_reports(radio);
    free(radio->reports.items);
    for (size_t role = 0; role < cw_role_count; role++)
        free(radio->settings[role].members);
}

static void queue(struct cw_driver_queue *radio, struct cw_event event)
{
    if (event.kind->is_setting) {
        struct cw_event *slot = &radio->settings[event.role];
        free(slot->members);
        *slot = event;
        slot->is_due = radio->state == CW_RADIO_WORKING;
    } else if (radio->state == CW_RADIO_WORKING && radio->reports.count < MAX_REPORTS) {
        CW_PUSH(radio->reports, event);
    } else {
        radio->counts.dropped++;
        free(event.members);
    }
    cw_loop_wake_by(radio->drivers->loop, event.decided_at);
}

void cw_driver_queue_take(struct cw_driver_queue *radio, const struct cw_agent *agent,
                          const struct cw_update *update, cw_time now)
{
    for (size_t i = 0; i < update->actions.list.count; i++)
        queue(radio, cw_event_of_action(agent, &update->actions, i, now));
}

static void go_off(struct cw_driver_queue *radio)
{
    radio->state = CW_RADIO_GOING_OFF;
    radio->retry_at = 0;
    drop_reports(radio);
    radio->tell(radio->context, CW_RADIO_LOST, CW_NONE);
}

static void fail(struct cw_driver_queue *radio, const struct cw_error *error, cw_time now)
{
    radio->counts.failures++;
    if (radio->running == CW_RUNS_OFF_AIR) {
        if (radio->failed_stops++ == 0 && !radio->is_stopping)
            cw_log_error(
                radio->drivers->host.log,
                "the radio may still be on air: %s; keeping its spectrum, and trying again",
                error->message);
        radio->retry_at = now + SHORTEST_REST;
    } else if (radio->state == CW_RADIO_WORKING) {
        bool is_relapse = radio->rest > 0 && now - radio->failed_at < 2 * LONGEST_REST;
        radio->rest = is_relapse ? CW_MIN(2 * radio->rest, LONGEST_REST) : SHORTEST_REST;
        radio->failed_at = now;
        cw_log_error(radio->drivers->host.log, "%s; going off air for %.0f s", error->message,
                     cw_time_to_s(radio->rest));
        go_off(radio);
    }
}

static void succeed(struct cw_driver_queue *radio, cw_time now)
{
    struct cw_event *setting = &radio->settings[radio->running_role];
    if (radio->running == CW_RUNS_OFF_AIR) {
        for (size_t role = 0; role < cw_role_count; role++)
            radio->settings[role].is_due = false;
        radio->state = CW_RADIO_OFF;
        radio->failed_stops = 0;
        radio->retry_at = now + radio->rest;
        radio->tell(radio->context, CW_RADIO_APPLIED, CW_NONE);
    } else if (radio->running == CW_RUNS_SETTING && radio->state == CW_RADIO_WORKING &&
               !setting->is_due) {
        radio->tell(radio->context, CW_RADIO_APPLIED, setting->role);
    }
}

static void resume(struct cw_driver_queue *radio)
{
    radio->state = CW_RADIO_WORKING;
    for (size_t role = 0; role < cw_role_count; role++) {
        struct cw_event *setting = &radio->settings[role];
        setting->is_due = setting->kind && setting->kind->is_lasting;
    }
    cw_log_info(radio->drivers->host.log, "trying the radio again");
    radio->tell(radio->context, CW_RADIO_BACK, CW_NONE);
}

/* Roles take turns, and settings go before reports. */
static void start_next_action(struct cw_driver_queue *radio, cw_time now)
{
    for (uint32_t turn = 1; radio->state == CW_RADIO_WORKING && turn <= cw_role_count; turn++) {
        struct cw_event *setting = &radio->settings[(radio->running_role + turn) % cw_role_count];
        if (setting->is_due) {
            setting->is_due = false;
            radio->running = CW_RUNS_SETTING;
            radio->running_role = setting->role;
            cw_drivers_start(radio->drivers, setting, now);
            return;
        }
    }
    if (radio->reports.count == 0)
        return;
    struct cw_event *reports = radio->reports.items;
    cw_drivers_start(radio->drivers, reports, now);
    free(reports->members);
    memmove(reports, reports + 1, --radio->reports.count * sizeof *reports);
    radio->running = CW_RUNS_REPORT;
}

static void start_next_run(struct cw_driver_queue *radio, cw_time now)
{
    if (radio->state == CW_RADIO_GOING_OFF && now >= radio->retry_at) {
        radio->running = CW_RUNS_OFF_AIR;
        cw_drivers_start_off_air(radio->drivers, radio->is_stopping ? "stop" : "failure");
    } else {
        start_next_action(radio, now);
    }
    radio->counts.runs += radio->drivers->is_busy;
}

void cw_driver_queue_tend(struct cw_driver_queue *radio, cw_time now)
{
    struct cw_error error;
    enum cw_driver_outcome outcome = cw_drivers_poll(radio->drivers, &error);
    if (outcome == CW_DRIVER_SUCCEEDED && radio->running == CW_RUNS_OFF_AIR && radio->is_stopping)
        cw_drivers_close(radio->drivers); /* before rivals hear that the node has left */
    if (outcome == CW_DRIVER_SUCCEEDED)
        succeed(radio, now);
    else if (outcome == CW_DRIVER_FAILED)
        fail(radio, &error, now);
    if (radio->state == CW_RADIO_OFF && !radio->is_stopping && now >= radio->retry_at)
        resume(radio);
    if (!radio->drivers->is_busy)
        start_next_run(radio, now);
    bool is_resting = radio->state == CW_RADIO_OFF && !radio->is_stopping;
    if (!radio->drivers->is_busy && (radio->state == CW_RADIO_GOING_OFF || is_resting))
        cw_loop_wake_by(radio->drivers->loop, radio->retry_at);
}

void cw_driver_queue_stop(struct cw_driver_queue *radio)
{
    radio->is_stopping = true;
    radio->failed_stops = 0;
    radio->retry_at = 0;
    if (radio->state == CW_RADIO_WORKING)
        go_off(radio);
    cw_loop_wake_by(radio->drivers->loop, 0);
}

bool cw_driver_queue_finish(struct cw_driver_queue *radio, struct cw_error *error)
{
    bool is_off = radio->state == CW_RADIO_OFF;
    if (radio->drivers->is_busy)
        is_off = cw_drivers_wait(radio->drivers, error) && radio->running == CW_RUNS_OFF_AIR;
    return is_off || cw_drivers_off_air(radio->drivers, "stop", error);
}
