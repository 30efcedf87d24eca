#include "node/drivers/drivers.h"

#include <poll.h>

#include "node/host/clock.h"

const struct cw_driver_ops *const cw_driver_table[] = {&cw_hook_driver, NULL};

struct cw_open_driver {
    const struct cw_driver_ops *ops;
    struct cw_driver *state;
    int watched_fd; /* -1 for none */
    bool acts, is_busy;
};

bool cw_drivers_check(const struct cw_config *config, struct cw_error *error)
{
    for (const struct cw_driver_ops *const *row = cw_driver_table; *row; row++)
        if ((*row)->check && (*row)->is_wanted(config) && !(*row)->check(config, error))
            return false;
    return true;
}

void cw_drivers_warn(const struct cw_config *config, bool is_thorough, const struct cw_log *log)
{
    for (const struct cw_driver_ops *const *row = cw_driver_table; *row; row++)
        if ((*row)->warn && (*row)->is_wanted(config))
            (*row)->warn(config, is_thorough, log);
}

cw_time cw_drivers_off_air_limit(const struct cw_config *config)
{
    cw_time limit = 0;
    for (const struct cw_driver_ops *const *row = cw_driver_table; *row; row++)
        if ((*row)->off_air_limit)
            limit = CW_MAX(limit, (*row)->off_air_limit(config));
    return limit;
}

static int wake(zloop_t *zloop, zmq_pollitem_t *item, void *loop)
{
    (void)zloop, (void)item;
    cw_loop_wake_by(loop, 0);
    return 0;
}

/* Follows every call of a driver, before anything else can open a file of the same number. */
static void watch(struct cw_drivers *drivers, struct cw_open_driver *driver)
{
    int old = driver->watched_fd;
    driver->watched_fd = driver->ops->fd ? driver->ops->fd(driver->state) : -1;
    if (!drivers->loop)
        return;
    if (old != driver->watched_fd && old >= 0)
        cw_loop_unwatch(drivers->loop, old);
    if (old != driver->watched_fd && driver->watched_fd >= 0)
        cw_loop_watch(drivers->loop, driver->watched_fd, wake, drivers->loop);
    cw_loop_wake_by(drivers->loop, driver->state->wake_at);
}

bool cw_drivers_open(struct cw_drivers *drivers, const struct cw_driver_ops *const *table,
                     struct cw_error *error)
{
    const struct cw_config *config = drivers->host.config;
    for (; *table; table++) {
        const struct cw_driver_ops *ops = *table;
        if (!ops->is_wanted(config))
            continue;
        struct cw_open_driver driver = {ops, cw_alloc(1, ops->size), -1,
                                        .acts = ops->start && !config->radio.observe_only};
        *driver.state = (struct cw_driver){&drivers->host, CW_NEVER};
        drivers->can_act |= driver.acts;
        CW_PUSH(drivers->list, driver);
        if (ops->open && !ops->open(driver.state, error))
            return false;
        watch(drivers, &drivers->list.items[drivers->list.count - 1]);
    }
    return true;
}

void cw_drivers_close(struct cw_drivers *drivers)
{
    while (drivers->list.count > 0) {
        struct cw_open_driver *driver = &drivers->list.items[--drivers->list.count];
        if (drivers->loop && driver->watched_fd >= 0)
            cw_loop_unwatch(drivers->loop, driver->watched_fd);
        if (driver->ops->close)
            driver->ops->close(driver->state);
        free(driver->state);
    }
    free(drivers->list.items);
    memset(&drivers->list, 0, sizeof drivers->list);
}

void cw_drivers_sense(struct cw_drivers *drivers, cw_time now)
{
    for (size_t i = 0; i < drivers->list.count; i++) {
        struct cw_open_driver *driver = &drivers->list.items[i];
        if (driver->ops->sense) {
            driver->ops->sense(driver->state, now);
            watch(drivers, driver);
        }
    }
}

static void note_failure(struct cw_drivers *drivers, const struct cw_error *error)
{
    if (!drivers->has_failed)
        drivers->failure = *error;
    drivers->has_failed = true;
}

enum cw_driver_outcome cw_drivers_poll(struct cw_drivers *drivers, struct cw_error *error)
{
    bool is_any_busy = false;
    for (size_t i = 0; i < drivers->list.count; i++) {
        struct cw_open_driver *driver = &drivers->list.items[i];
        if (!driver->acts)
            continue;
        enum cw_driver_outcome outcome = driver->ops->poll(driver->state, error);
        watch(drivers, driver);
        if (outcome == CW_DRIVER_FAILED && driver->is_busy)
            note_failure(drivers, error);
        driver->is_busy &= outcome == CW_DRIVER_NO_NEWS;
        is_any_busy |= driver->is_busy;
    }
    if (is_any_busy || !drivers->is_busy)
        return CW_DRIVER_NO_NEWS;
    drivers->is_busy = false;
    if (drivers->has_failed)
        *error = drivers->failure;
    return drivers->has_failed ? CW_DRIVER_FAILED : CW_DRIVER_SUCCEEDED;
}

/* Without an event, it goes off air. */
static void start(struct cw_drivers *drivers, const struct cw_event *event, const char *reason,
                  cw_time now)
{
    bool is_any_busy = false;
    drivers->is_busy = true;
    drivers->has_failed = false;
    for (size_t i = 0; i < drivers->list.count; i++) {
        struct cw_open_driver *driver = &drivers->list.items[i];
        const struct cw_driver_ops *ops = driver->ops;
        if (!driver->acts || (event && ops->takes && !ops->takes(event)))
            continue;
        struct cw_error error;
        driver->is_busy = event ? ops->start(driver->state, event, now, &error)
                                : ops->start_off_air(driver->state, reason, &error);
        watch(drivers, driver);
        if (!driver->is_busy)
            note_failure(drivers, &error);
        is_any_busy |= driver->is_busy;
    }
    if (!is_any_busy && drivers->loop)
        cw_loop_wake_by(drivers->loop, 0);
}

void cw_drivers_start(struct cw_drivers *drivers, const struct cw_event *event, cw_time now)
{
    start(drivers, event, NULL, now);
}

void cw_drivers_start_off_air(struct cw_drivers *drivers, const char *reason)
{
    start(drivers, NULL, reason, 0);
}

static void await_news(const struct cw_drivers *drivers)
{
    struct pollfd *files = cw_alloc(drivers->list.count, sizeof *files);
    cw_time now = cw_clock_now(), until = now + CW_SECOND;
    size_t count = 0;
    for (size_t i = 0; i < drivers->list.count; i++) {
        const struct cw_open_driver *driver = &drivers->list.items[i];
        if (driver->is_busy) {
            files[count++] = (struct pollfd){driver->watched_fd, POLLIN, 0};
            cw_time_lower(&until, driver->state->wake_at);
        }
    }
    poll(files, count, (int)(CW_MAX(until - now, 0) / CW_MILLISECOND + 1));
    free(files);
}

bool cw_drivers_wait(struct cw_drivers *drivers, struct cw_error *error)
{
    enum cw_driver_outcome outcome;
    while ((outcome = cw_drivers_poll(drivers, error)) == CW_DRIVER_NO_NEWS && drivers->is_busy)
        await_news(drivers);
    return outcome == CW_DRIVER_SUCCEEDED;
}

bool cw_drivers_off_air(struct cw_drivers *drivers, const char *reason, struct cw_error *error)
{
    cw_drivers_poll(drivers, error); /* a driver may have lost its device since the last call */
    cw_drivers_start_off_air(drivers, reason);
    return cw_drivers_wait(drivers, error) || cw_wrap(error, "the radio may still be on air");
}
