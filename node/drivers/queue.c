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
    for (size_t role = 0; role < CW_ROLES; role++)
        free(radio->settings[role].members);
}

static void queue(struct cw_driver_queue *radio, struct cw_event event)
{
    if (event.kind->is_setting) {
        struct cw_event *slot = &radio->settings[event.role];
        free(slot->members);
        *slot = event;
        slot->is_due = slot->is_unconfirmed = radio->state == CW_RADIO_WORKING;
    } else if (radio->state == CW_RADIO_WORKING && radio->reports.count < MAX_REPORTS) {
        CW_PUSH(radio->reports, event);
    } else {
        radio->counts.dropped++;
        free(event.members);
    }
    cw_loop_wake_by(radio->loop, event.decided_at);
}

void cw_driver_queue_take(struct cw_driver_queue *radio, const struct cw_update *update,
                          cw_time now)
{
    if (update->has_air)
        queue(radio, cw_event_of_air(&update->air, &radio->config->spectrum, now));
    for (size_t i = 0; i < update->actions.list.count; i++)
        queue(radio, cw_event_of_action(&update->actions, i, now));
}

static void go_off(struct cw_driver_queue *radio)
{
    radio->state = CW_RADIO_GOING_OFF;
    radio->retry_at = 0;
    drop_reports(radio);
    radio->tell(radio->context, CW_RADIO_LOST);
}

static void fail(struct cw_driver_queue *radio, const struct cw_error *error, cw_time now)
{
    radio->counts.failures++;
    if (radio->running == CW_RUNS_OFF_AIR) {
        if (radio->failed_stops++ == 0 && !radio->is_stopping)
            cw_log_error(
                radio->log,
                "the radio may still be on air: %s; keeping its spectrum, and trying again",
                error->message);
        radio->retry_at = now + SHORTEST_REST;
    } else if (radio->state == CW_RADIO_WORKING) {
        bool is_relapse = radio->rest > 0 && now - radio->failed_at < 2 * LONGEST_REST;
        radio->rest = is_relapse ? CW_MIN(2 * radio->rest, LONGEST_REST) : SHORTEST_REST;
        radio->failed_at = now;
        cw_log_error(radio->log, "%s; going off air for %.0f s", error->message,
                     cw_time_to_s(radio->rest));
        go_off(radio);
    }
}

static void succeed(struct cw_driver_queue *radio, cw_time now)
{
    struct cw_event *setting = &radio->settings[radio->running_role];
    if (radio->running == CW_RUNS_OFF_AIR) {
        for (size_t role = 0; role < CW_ROLES; role++)
            radio->settings[role].is_due = radio->settings[role].is_unconfirmed = false;
        radio->state = CW_RADIO_OFF;
        radio->failed_stops = 0;
        radio->retry_at = now + radio->rest;
        radio->tell(radio->context, CW_RADIO_APPLIED);
    } else if (radio->running == CW_RUNS_SETTING && radio->state == CW_RADIO_WORKING &&
               !setting->is_due) {
        setting->is_unconfirmed = false;
        if (radio->running_role == CW_ROLE_CELL)
            radio->tell(radio->context, CW_RADIO_APPLIED);
    }
}

static void resume(struct cw_driver_queue *radio)
{
    radio->state = CW_RADIO_WORKING;
    for (size_t role = 0; role < CW_ROLES; role++) {
        struct cw_event *setting = &radio->settings[role];
        setting->is_due = setting->is_unconfirmed = setting->kind && setting->kind->is_lasting;
    }
    cw_log_info(radio->log, "trying the radio again");
    radio->tell(radio->context, CW_RADIO_BACK);
}

/* The input for the next event, or NULL if there is none. Roles take turns. */
static char *next_input(struct cw_driver_queue *radio, cw_time now)
{
    for (uint32_t turn = 1; radio->state == CW_RADIO_WORKING && turn <= CW_ROLES; turn++) {
        struct cw_event *setting = &radio->settings[(radio->running_role + turn) % CW_ROLES];
        if (setting->is_due) {
            setting->is_due = false;
            radio->running = CW_RUNS_SETTING;
            radio->running_role = setting->role;
            return cw_event_line(setting, radio->config->node.id, now);
        }
    }
    if (radio->reports.count == 0)
        return NULL;
    struct cw_event *reports = radio->reports.items;
    char *input = cw_event_line(reports, radio->config->node.id, now);
    free(reports->members);
    memmove(reports, reports + 1, --radio->reports.count * sizeof *reports);
    radio->running = CW_RUNS_REPORT;
    return input;
}

static void start_next_run(struct cw_driver_queue *radio, cw_time now)
{
    struct cw_error error;
    bool is_started;
    if (radio->state == CW_RADIO_GOING_OFF && now >= radio->retry_at) {
        radio->running = CW_RUNS_OFF_AIR;
        is_started = cw_hook_start_off_air(radio->hook, radio->config,
                                           radio->is_stopping ? "stop" : "failure", &error);
    } else {
        char *input = next_input(radio, now);
        if (!input)
            return;
        is_started = cw_hook_start(radio->hook, radio->config, input, &error);
        free(input);
    }
    radio->counts.runs++;
    if (!is_started)
        fail(radio, &error, now);
}

static int wake(zloop_t *zloop, zmq_pollitem_t *item, void *loop)
{
    (void)zloop;
    (void)item;
    cw_loop_wake_by(loop, 0);
    return 0;
}

static void watch_hook(struct cw_driver_queue *radio)
{
    int fd = cw_hook_fd(radio->hook);
    if (radio->is_watching && fd == radio->watched_fd)
        return;
    if (radio->is_watching)
        cw_loop_unwatch(radio->loop, radio->watched_fd);
    radio->is_watching = fd >= 0;
    radio->watched_fd = fd;
    if (radio->is_watching)
        cw_loop_watch(radio->loop, fd, wake, radio->loop);
}

void cw_driver_queue_tend(struct cw_driver_queue *radio, cw_time now)
{
    struct cw_error error;
    enum cw_hook_outcome outcome = cw_hook_poll(radio->hook, &error);
    if (outcome == CW_HOOK_SUCCEEDED && radio->running == CW_RUNS_OFF_AIR && radio->is_stopping)
        cw_hook_close(radio->hook); /* before rivals hear that the node has left */
    watch_hook(radio);              /* before anything else can open a file of the same number */
    if (outcome == CW_HOOK_SUCCEEDED)
        succeed(radio, now);
    else if (outcome == CW_HOOK_FAILED)
        fail(radio, &error, now);
    if (radio->state == CW_RADIO_OFF && !radio->is_stopping && now >= radio->retry_at)
        resume(radio);
    if (!radio->hook->is_running)
        start_next_run(radio, now);
    watch_hook(radio);
    bool is_resting = radio->state == CW_RADIO_OFF && !radio->is_stopping;
    if (!radio->hook->is_running && (radio->state == CW_RADIO_GOING_OFF || is_resting))
        cw_loop_wake_by(radio->loop, radio->retry_at);
}

void cw_driver_queue_stop(struct cw_driver_queue *radio)
{
    radio->is_stopping = true;
    radio->failed_stops = 0;
    radio->retry_at = 0;
    if (radio->state == CW_RADIO_WORKING)
        go_off(radio);
    cw_loop_wake_by(radio->loop, 0);
}

bool cw_driver_queue_finish(struct cw_driver_queue *radio, struct cw_error *error)
{
    bool is_off = radio->state == CW_RADIO_OFF;
    if (radio->hook->is_running)
        is_off = cw_hook_wait(radio->hook, error) && radio->running == CW_RUNS_OFF_AIR;
    return is_off || cw_hook_off_air(radio->hook, radio->config, "stop", error);
}

bool cw_driver_queue_is_behind(const struct cw_driver_queue *radio, bool only_promises)
{
    for (size_t role = 0; role < CW_ROLES; role++) {
        const struct cw_event *setting = &radio->settings[role];
        bool is_in_doubt =
            setting->is_unconfirmed || (setting->kind && radio->state == CW_RADIO_GOING_OFF);
        if (is_in_doubt && (!only_promises || setting->kind->is_promised))
            return true;
    }
    return false;
}
