#include <jansson.h>

#include "common/random.h"
#include "tests/support/unit.h"
#include "workbench/report/track.h"

enum {
    NODES = 20,
    CHANGES = 3000,
};

static struct cw_error failure;

/* Of the busy track. */
static struct {
    cw_time time;
    uint32_t node;
} made[CHANGES];

/* The one number of a change is its position. Some share a time. */
static struct cw_track busy_track(void)
{
    struct cw_random random = cw_random_stream(1, "track");
    struct cw_track track;
    cw_track_init(&track, &failure);
    cw_time time = 0;
    for (int64_t i = 0; i < CHANGES; i++) {
        time += (cw_time)(cw_random_next(&random) % 3);
        made[i].time = time;
        made[i].node = (uint32_t)(cw_random_next(&random) % NODES);
        cw_track_numbers *numbers = cw_track_begin(&track, made[i].node);
        CW_PUSH(*numbers, i);
        cw_track_end(&track, time);
    }
    return track;
}

static json_t *written(struct cw_track *track, size_t most_numbers)
{
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);
    require(stream, "no stream");
    cw_track_write(track, NODES, most_numbers,
                   &(struct cw_writer){.stream = stream, .layout = CW_JSON_COMPACT});
    assert_int_equal(fclose(stream), 0);
    json_t *value = json_loads(text, 0, NULL);
    require(value, "no JSON: %s", text);
    free(text);
    return value;
}

static json_int_t number_of(const json_t *changes, size_t change, size_t position)
{
    return json_integer_value(json_array_get(json_array_get(changes, change), position));
}

/* Returns the most changes that lie between two of the moments written. */
static size_t require_exact_moments(const json_t *changes)
{
    int64_t shown[NODES] = {0}, truth[NODES] = {0};
    size_t seen = 0, widest = 0;
    for (size_t i = 0; i < json_array_size(changes); i++) {
        cw_time time = number_of(changes, i, 0);
        shown[number_of(changes, i, 1)] = number_of(changes, i, 2);
        if (i + 1 < json_array_size(changes) && number_of(changes, i + 1, 0) == time)
            continue;
        size_t before = seen;
        for (; seen < CHANGES && made[seen].time <= time; seen++)
            truth[made[seen].node] = (int64_t)seen;
        assert_memory_equal(shown, truth, sizeof truth);
        widest = CW_MAX(widest, seen - before);
    }
    assert_int_equal(seen, CHANGES);
    return widest;
}

TEST(a_track_within_the_limit_keeps_every_moment)
{
    struct cw_track track = busy_track();
    json_t *value = written(&track, (size_t)3 * CHANGES);
    assert_true(json_is_null(json_object_get(value, "moments")));
    assert_in_range(require_exact_moments(json_object_get(value, "changes")), 1, 15);
    json_decref(value);
    cw_track_free(&track);
}

TEST(a_longer_one_is_thinned_evenly_and_is_exact_where_it_is_kept)
{
    struct cw_track track = busy_track();
    for (size_t limit = 1; limit < 8000; limit *= 3) {
        json_t *value = written(&track, limit), *changes = json_object_get(value, "changes");
        size_t moments = (size_t)json_integer_value(json_object_get(value, "moments"));
        assert_in_range(3 * json_array_size(changes), limit / 3, CW_MAX(limit, (size_t)3 * NODES));
        assert_in_range(require_exact_moments(changes), 1, (size_t)2 * CHANGES / moments + 15);
        json_decref(value);
    }
    cw_track_free(&track);
}

TEST(an_empty_track)
{
    struct cw_track track;
    cw_track_init(&track, &failure);
    json_t *value = written(&track, 0);
    cw_track_free(&track);
    assert_true(json_is_array(json_object_get(value, "changes")));
    assert_int_equal(json_array_size(json_object_get(value, "changes")), 0);
    json_decref(value);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_track_within_the_limit_keeps_every_moment),
        cmocka_unit_test(a_longer_one_is_thinned_evenly_and_is_exact_where_it_is_kept),
        cmocka_unit_test(an_empty_track),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
