#include "common/random.h"
#include "node/daemon/transport/zmtp.h"
#include "tests/support/unit.h"

enum {
    FRAMES = 200,
    LONGEST = 700,
    CURVE_BYTES = 33,
};

struct recording {
    uint8_t bytes[64 + FRAMES * (9 + LONGEST)];
    size_t size, sizes[FRAMES], ends[FRAMES];
};

/* Short frames may have a long header too. */
static void record(struct recording *recording, struct cw_random *random)
{
    for (size_t i = 0; i < sizeof recording->bytes; i++)
        recording->bytes[i] = (uint8_t)cw_random_next(random);
    size_t at = 64;
    for (size_t i = 0; i < FRAMES; i++) {
        size_t size = CURVE_BYTES + cw_random_below(random, LONGEST - CURVE_BYTES);
        bool is_long = size > 255 || cw_random_below(random, 2);
        recording->bytes[at++] = (uint8_t)(2 * is_long + cw_random_below(random, 2));
        for (int shift = is_long ? 56 : 0; shift >= 0; shift -= 8)
            recording->bytes[at++] = (uint8_t)((uint64_t)size >> shift);
        recording->sizes[i] = size;
        recording->size = recording->ends[i] = at += size;
    }
}

TEST(the_window_holds_and_never_jams_however_the_stream_is_cut)
{
    static struct recording recording;
    const struct cw_zmtp_load window = {2000, 6, 4};
    for (uint64_t seed = 1; seed <= 50; seed++) {
        struct cw_random random = cw_random_stream(seed, "zmtp");
        record(&recording, &random);
        struct cw_zmtp stream = {0};
        size_t released = CW_ZMTP_HANDSHAKE_FRAMES;
        for (size_t at = 0; at < recording.size;) {
            size_t size = 1 + cw_random_below(&random, seed % 2 ? 5 : 3000);
            struct cw_bytes cut = {recording.bytes + at, CW_MIN(size, recording.size - at)};
            size_t passed = cw_zmtp_pass(&stream, cut, window), frames = 0, bytes = 0;
            at += passed;
            for (size_t i = released; i < FRAMES && recording.ends[i] <= at; i++, frames++)
                bytes += recording.sizes[i];
            require(stream.held.frames == frames && stream.held.bytes == bytes, "seed %d",
                    (int)seed);
            assert_true(frames <= window.frames && bytes <= window.bytes);
            if (passed < cut.size) {
                assert_true(frames > 0 && cw_zmtp_is_full(&stream, window));
                cw_zmtp_release(&stream, recording.sizes[released++] - CURVE_BYTES);
            }
        }
        assert_false(stream.is_refusal);
    }
}

TEST(empty_frames_fill_the_window)
{
    static const uint8_t zeros[1000];
    struct cw_zmtp stream = {0};
    size_t passed = cw_zmtp_pass(&stream, (struct cw_bytes){zeros, sizeof zeros},
                                 (struct cw_zmtp_load){100, 10, 10});
    assert_int_equal(passed, 64 + 2 * (CW_ZMTP_HANDSHAKE_FRAMES + 10));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_window_holds_and_never_jams_however_the_stream_is_cut),
        cmocka_unit_test(empty_frames_fill_the_window),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
