#include "node/drivers/drivers.h"
#include "tests/support/unit.h"

/* Two devices that act, of which the second takes only one role's actions, and one that senses. */
static struct device {
    unsigned actions, off_airs;
    bool refuses;
    enum cw_driver_outcome next;
} devices[2];

struct fake {
    struct cw_driver driver;
    struct device *device;
};

static size_t opened, closed, fed;
static struct cw_config config;
static struct cw_drivers drivers;
static struct cw_error failure;
static const struct cw_event for_both = {.role = 1}, for_first = {.role = 0};

static bool always(const struct cw_config *unused)
{
    (void)unused;
    return true;
}

static bool open_device(struct cw_driver *driver, struct cw_error *error)
{
    (void)error;
    ((struct fake *)driver)->device = &devices[opened++];
    return true;
}

static void close_device(struct cw_driver *driver)
{
    (void)driver;
    closed++;
}

static bool start(struct cw_driver *driver, const struct cw_event *event, cw_time now,
                  struct cw_error *error)
{
    (void)event, (void)now;
    struct device *device = ((struct fake *)driver)->device;
    device->actions++;
    return !device->refuses || cw_fail(error, CW_SYSTEM, "refused");
}

static bool start_off_air(struct cw_driver *driver, const char *reason, struct cw_error *error)
{
    (void)reason, (void)error;
    struct device *device = ((struct fake *)driver)->device;
    device->off_airs++;
    device->next = device->refuses ? CW_DRIVER_FAILED : CW_DRIVER_SUCCEEDED;
    return true;
}

static enum cw_driver_outcome take_outcome(struct cw_driver *driver, struct cw_error *error)
{
    struct device *device = ((struct fake *)driver)->device;
    enum cw_driver_outcome outcome = device->next;
    device->next = CW_DRIVER_NO_NEWS;
    cw_error_set(error, CW_SYSTEM, "device %td", device - devices);
    return outcome;
}

static bool takes(const struct cw_event *event)
{
    return event->role == for_both.role;
}

static void sense(struct cw_driver *driver, cw_time now)
{
    driver->host->feed(driver->host->context, (struct cw_input){.now = now});
}

static void feed(void *context, struct cw_input input)
{
    (void)input;
    ++*(size_t *)context;
}

static void open_all(bool observes_only)
{
    static struct cw_driver_ops first = {sizeof(struct fake), always,
                                         .open = open_device, .close = close_device,
                                         .start = start,      .start_off_air = start_off_air,
                                         .poll = take_outcome};
    static struct cw_driver_ops second, sensor = {sizeof(struct cw_driver), always, .sense = sense};
    second = first;
    second.takes = takes;
    memset(devices, 0, sizeof devices);
    opened = closed = fed = 0;
    config.radio.observe_only = observes_only;
    drivers = (struct cw_drivers){.host = {.config = &config, .feed = feed, .context = &fed}};
    const struct cw_driver_ops *const table[] = {&first, &sensor, &second, NULL};
    assert_true(cw_drivers_open(&drivers, table, &failure));
}

static enum cw_driver_outcome after(size_t device, enum cw_driver_outcome outcome)
{
    devices[device].next = outcome;
    return cw_drivers_poll(&drivers, &failure);
}

TEST(an_action_is_confirmed_once_by_all_that_take_it)
{
    open_all(false);
    cw_drivers_start(&drivers, &for_both, 0);
    assert_int_equal(after(0, CW_DRIVER_SUCCEEDED), CW_DRIVER_NO_NEWS);
    assert_int_equal(after(1, CW_DRIVER_SUCCEEDED), CW_DRIVER_SUCCEEDED);
    assert_int_equal(after(1, CW_DRIVER_NO_NEWS), CW_DRIVER_NO_NEWS);
    cw_drivers_start(&drivers, &for_first, 0);
    assert_int_equal(after(0, CW_DRIVER_SUCCEEDED), CW_DRIVER_SUCCEEDED);
    assert_int_equal(devices[0].actions, 2);
    assert_int_equal(devices[1].actions, 1);
    cw_drivers_close(&drivers);
    cw_drivers_close(&drivers);
    assert_int_equal(closed, 2);
}

TEST(a_failure_waits_for_the_other_drivers)
{
    open_all(false);
    cw_drivers_start(&drivers, &for_both, 0);
    assert_int_equal(after(0, CW_DRIVER_FAILED), CW_DRIVER_NO_NEWS);
    assert_int_equal(after(1, CW_DRIVER_SUCCEEDED), CW_DRIVER_FAILED);
    assert_string_equal(failure.message, "device 0");
    devices[1].refuses = true;
    cw_drivers_start(&drivers, &for_both, 0);
    assert_int_equal(after(0, CW_DRIVER_SUCCEEDED), CW_DRIVER_FAILED);
    assert_string_equal(failure.message, "refused");
    cw_drivers_close(&drivers);
}

TEST(the_node_is_off_air_only_if_every_device_is)
{
    open_all(false);
    assert_true(cw_drivers_off_air(&drivers, "stop", &failure));
    devices[0].refuses = true;
    assert_false(cw_drivers_off_air(&drivers, "stop", &failure));
    assert_contains(failure.message, "may still be on air: device 0");
    assert_int_equal(devices[1].off_airs, 2);
    cw_drivers_close(&drivers);
}

TEST(an_observer_senses_and_touches_nothing)
{
    open_all(true);
    cw_drivers_sense(&drivers, 0);
    assert_int_equal(fed, 1);
    assert_false(drivers.can_act);
    assert_true(cw_drivers_off_air(&drivers, "start", &failure));
    assert_int_equal(devices[0].off_airs + devices[1].off_airs, 0);
    cw_drivers_close(&drivers);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_action_is_confirmed_once_by_all_that_take_it),
        cmocka_unit_test(a_failure_waits_for_the_other_drivers),
        cmocka_unit_test(the_node_is_off_air_only_if_every_device_is),
        cmocka_unit_test(an_observer_senses_and_touches_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
