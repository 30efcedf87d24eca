/* Text decoding: the result is clean UTF-8, and comes back the same from every marked encoding. */
#include "common/input/text.h"

#include <iconv.h>

#include "tests/fuzz/reader.h"

static fuzz_buffer encode(const char *text, const char *encoding)
{
    char *marked = cw_format("\uFEFF%s", text), *in = marked;
    size_t in_left = strlen(marked), out_left = 4 * in_left;
    fuzz_buffer encoded = {cw_alloc(out_left, 1), 0, out_left};
    char *out = (char *)encoded.items;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    assert_int_equal(iconv(converter, &in, &in_left, &out, &out_left), 0);
    iconv_close(converter);
    encoded.count = encoded.capacity - out_left;
    free(marked);
    return encoded;
}

static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};

static void run(struct cw_bytes input)
{
    struct cw_text text, again;
    struct cw_error error;
    if (!cw_text_decode(input, FUZZ_FILE_NAME, &text, &error)) {
        fuzz_check_refusal(&error);
        return;
    }
    assert_int_equal(strlen(text.data), text.size);
    assert_true(fuzz_is_utf8(text.data, text.size));
    fuzz_buffer encoded = encode(text.data, encodings[input.size % CW_COUNT(encodings)]);
    require(cw_text_decode(fuzz_bytes(&encoded), FUZZ_FILE_NAME, &again, &error), "%s",
            error.message);
    assert_string_equal(again.data, text.data);
    free(encoded.items);
    free(again.data);
    free(text.data);
}

static bool make_seed(size_t number, fuzz_buffer *seed)
{
    if (number >= CW_COUNT(encodings))
        return false;
    fuzz_buffer encoded = encode("id,x_m\r\nZürich €,1\n📡,2\n", encodings[number]);
    fuzz_append(seed, encoded.items, encoded.count);
    free(encoded.items);
    return true;
}

const struct fuzz_target fuzz_text = {"text", run, make_seed};
