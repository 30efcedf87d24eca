#include "common/input/text.h"

#include <errno.h>
#include <fcntl.h>
#include <iconv.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define BYTE_ORDER_MARK "\xEF\xBB\xBF"
#define DOS_END_OF_FILE '\x1A'

struct signature {
    const char *start;
    size_t size;
    const char *meaning;
};

/* UTF-32LE goes first: its mark begins like that of UTF-16LE. */
static const struct signature marks[] = {
    {"\xFF\xFE\0\0", 4, "UTF-32LE"}, {"\0\0\xFE\xFF", 4, "UTF-32BE"}, {"\xFF\xFE", 2, "UTF-16LE"},
    {"\xFE\xFF", 2, "UTF-16BE"},     {BYTE_ORDER_MARK, 3, "UTF-8"},
};

static const struct signature containers[] = {
    {"PK\3\4", 4, "a workbook or a zip archive; export it as text, such as CSV"},
    {"\xD0\xCF\x11\xE0", 4, "an Office document; export it as text, such as CSV"},
    {"\x1F\x8B", 2, "compressed; unpack it with gunzip"},
};

static const char *recognise(struct cw_bytes bytes, const struct signature *table, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (bytes.size >= table[i].size && memcmp(bytes.data, table[i].start, table[i].size) == 0)
            return table[i].meaning;
    return NULL;
}

/* The length of the well-formed multi-byte character at `at`, or 0. */
static size_t sequence_size(const uint8_t *at, size_t left)
{
    static const uint32_t least[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    size_t size = *at >= 0xF0 ? 4 : *at >= 0xE0 ? 3 : 2;
    if (*at < 0xC0 || *at >= 0xF8 || size > left)
        return 0;
    uint32_t code = *at & (0x7FU >> size);
    for (size_t i = 1; i < size; i++) {
        if ((at[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (at[i] & 0x3FU);
    }
    bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code >= least[size] && code <= 0x10FFFF && !surrogate ? size : 0;
}

/* How many leading bytes are UTF-8. glibc's iconv would let codes past U+10FFFF through. */
static size_t utf8_span(struct cw_bytes bytes)
{
    size_t at = 0;
    while (at < bytes.size) {
        size_t size = bytes.data[at] < 0x80 ? 1 : sequence_size(bytes.data + at, bytes.size - at);
        if (size == 0)
            break;
        at += size;
    }
    return at;
}

/* Detects UTF-16 by its ASCII characters, whose zero bytes all lie at odd or all at even offsets.
 */
static const char *unmarked_utf16(struct cw_bytes bytes)
{
    size_t zeros[2] = {0, 0}, sample = CW_MIN(bytes.size, 4096);
    for (size_t i = 0; i < sample; i++)
        zeros[i % 2] += bytes.data[i] == 0;
    size_t more = CW_MAX(zeros[0], zeros[1]), fewer = CW_MIN(zeros[0], zeros[1]);
    if (bytes.size % 2 != 0 || more <= sample / 8 || fewer > more / 4)
        return NULL;
    return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
}

static size_t line_at(const char *text, size_t offset)
{
    size_t line = 1;
    for (size_t i = 0; i < offset; i++)
        line += text[i] == '\n' || (text[i] == '\r' && (i + 1 == offset || text[i + 1] != '\n'));
    return line;
}

static bool is_ascii_letter(uint8_t byte)
{
    return (byte | 0x20) >= 'a' && (byte | 0x20) <= 'z';
}

/* Quotes, dashes, the no-break space and their like, in Windows-1252. */
static bool is_western_punctuation(uint8_t byte)
{
    return byte != 0 && strchr("\x80\x84\x85\x91\x92\x93\x94\x95\x96\x97\xA0\xAB\xBB", byte);
}

/* In Windows-1252 the ends of „Fuß“ and « café » happen to be UTF-8, for an N'Ko letter and a
 * Chinese character that nobody would join to a Latin word. */
static bool is_western_word_end(struct cw_bytes bytes, size_t at, size_t size)
{
    return at > 0 && is_ascii_letter(bytes.data[at - 1]) &&
           (bytes.data[at] == 0xDF || bytes.data[at] == 0xE9) &&
           is_western_punctuation(bytes.data[at + 1]) &&
           is_western_punctuation(bytes.data[at + size - 1]);
}

/* Western text sets its accents among ASCII letters and piles up only punctuation, whereas other
 * scripts spell whole words in high bytes. */
static bool is_foreign_word(struct cw_bytes bytes, size_t start, size_t end)
{
    size_t letters = 0;
    bool varied = false;
    for (size_t at = start; at < end; at++) {
        letters += !is_western_punctuation(bytes.data[at]);
        varied |= bytes.data[at] != bytes.data[start];
    }
    bool in_latin_word = (start > 0 && is_ascii_letter(bytes.data[start - 1])) ||
                         (end < bytes.size && is_ascii_letter(bytes.data[end]));
    return varied && end - start >= 4 && letters >= (in_latin_word ? 5U : 2U);
}

/* Where the first such word starts; the size of the text if there is none. */
static size_t find_foreign_word(struct cw_bytes bytes)
{
    for (size_t start = 0, end = 0; start < bytes.size; start = ++end) {
        while (end < bytes.size && bytes.data[end] >= 0x80)
            end++;
        if (end > start && is_foreign_word(bytes, start, end))
            return start;
    }
    return bytes.size;
}

/* Refuses what Windows-1252 would garble. `stray` is the first byte that is not UTF-8. */
static bool check_western(struct cw_bytes bytes, size_t stray, const char *name,
                          struct cw_error *error)
{
    size_t characters = 0, strays = 0, first_character = 0;
    for (size_t at = 0; at < bytes.size; at++) {
        if (bytes.data[at] < 0x80)
            continue;
        size_t size = sequence_size(bytes.data + at, bytes.size - at);
        if (size > 0 && !is_western_word_end(bytes, at, size) && characters++ == 0)
            first_character = at;
        strays += size == 0;
        at += CW_MAX(size, 1) - 1;
    }
    const char *raw = (const char *)bytes.data;
    /* Two-byte code pages form some UTF-8 by chance, so the majority decides which cause to name.
     */
    size_t foreign = strays > characters ? find_foreign_word(bytes) : bytes.size;
    if (foreign < bytes.size)
        return cw_fail(error, CW_BAD_INPUT,
                       "%s:%zu: this is not UTF-8 or Windows-1252 text, but seems to be in another "
                       "code page, such as a Cyrillic or Chinese one; save it as UTF-8",
                       name, line_at(raw, foreign));
    return characters == 0 ||
           cw_fail(error, CW_BAD_INPUT,
                   "%s:%zu: this is not UTF-8 (byte 0x%02X), but line %zu has a UTF-8 character, "
                   "so the encoding is ambiguous; retype what is wrong, and save it as UTF-8",
                   name, line_at(raw, stray), bytes.data[stray], line_at(raw, first_character));
}

/* `whole` tells whether every byte was decoded; if not, `text` holds what came before the fault. */
static bool convert(struct cw_bytes bytes, const char *encoding, struct cw_text *text, bool *whole)
{
    iconv_t converter = iconv_open("UTF-8", encoding);
    if ((intptr_t)converter == -1)
        return false;
    text->data = cw_alloc(bytes.size + 1, 3);
    char *in = (char *)bytes.data, *out = text->data;
    size_t in_left = bytes.size, out_left = 3 * bytes.size;
    *whole = iconv(converter, &in, &in_left, &out, &out_left) != (size_t)-1;
    text->size = (size_t)(out - text->data);
    iconv_close(converter);
    return true;
}

static void drop_markers(struct cw_text *text)
{
    size_t start = 0;
    while (text->size - start >= 3 && memcmp(text->data + start, BYTE_ORDER_MARK, 3) == 0)
        start += 3;
    text->size -= start;
    memmove(text->data, text->data + start, text->size);
    if (text->size > 0 && text->data[text->size - 1] == DOS_END_OF_FILE)
        text->size--;
    text->data[text->size] = '\0';
}

static bool check_not_binary(const struct cw_text *text, const char *name, struct cw_error *error)
{
    for (size_t i = 0; i < text->size; i++) {
        uint8_t byte = (uint8_t)text->data[i];
        if (byte < ' ' && (byte < '\t' || byte > '\r'))
            return cw_fail(error, CW_BAD_INPUT,
                           "%s:%zu: this is binary data (byte 0x%02X), not text; save it as UTF-8",
                           name, line_at(text->data, i), byte);
    }
    return true;
}

static bool decode(struct cw_bytes bytes, const char *name, struct cw_text *text,
                   struct cw_error *error)
{
    const char *encoding = recognise(bytes, marks, CW_COUNT(marks));
    if (!encoding)
        encoding = unmarked_utf16(bytes);
    size_t span = utf8_span(bytes);
    bool whole = span == bytes.size;
    if (!encoding && whole)
        encoding = "UTF-8";
    if (encoding && strcmp(encoding, "UTF-8") == 0) {
        *text = (struct cw_text){cw_resize(NULL, span + 1, 1), span};
        if (span > 0)
            memcpy(text->data, bytes.data, span);
    } else if (!convert(bytes, encoding ? encoding : "WINDOWS-1252", text, &whole)) {
        return cw_fail(error, CW_SYSTEM, "%s: this machine cannot decode it; save it as UTF-8",
                       name);
    }
    drop_markers(text);
    return check_not_binary(text, name, error) &&
           (encoding || check_western(bytes, span, name, error)) &&
           (whole || cw_fail(error, CW_BAD_INPUT, "%s:%zu: this is not %s text; save it as UTF-8",
                             name, line_at(text->data, text->size),
                             encoding ? encoding : "UTF-8 or Windows-1252"));
}

bool cw_text_decode(struct cw_bytes bytes, const char *name, struct cw_text *text,
                    struct cw_error *error)
{
    *text = (struct cw_text){0};
    const char *container = recognise(bytes, containers, CW_COUNT(containers));
    if (container)
        return cw_fail(error, CW_BAD_INPUT, "%s: this file is %s", name, container);
    if (decode(bytes, name, text, error))
        return true;
    free(text->data);
    *text = (struct cw_text){0};
    return false;
}

static bool fail_too_large(const char *name, size_t max_bytes, struct cw_error *error)
{
    unsigned shift = max_bytes % (1U << 20) == 0 ? 20 : max_bytes % (1U << 10) == 0 ? 10 : 0;
    const char *units[] = {"bytes", "KiB", "MiB"};
    return cw_fail(error, CW_BAD_INPUT, "%s: this file is larger than the limit of %zu %s", name,
                   max_bytes >> shift, units[shift / 10]);
}

static bool fail_to_read(const char *name, struct cw_error *error)
{
    bool machine = errno == EIO || errno == ENOMEM || errno == EMFILE || errno == ENFILE;
    return cw_fail(error, machine ? CW_SYSTEM : CW_BAD_INPUT, "%s: cannot read it: %s", name,
                   strerror(errno));
}

/* `raw->data` is to be freed either way. */
static bool read_all(int file, const char *name, size_t max_bytes, struct cw_text *raw,
                     struct cw_error *error)
{
    struct stat status;
    if (fstat(file, &status) != 0)
        return fail_to_read(name, error);
    if (S_ISDIR(status.st_mode))
        return cw_fail(error, CW_BAD_INPUT, "%s: this is a folder; name a file", name);
    if ((uint64_t)status.st_size > max_bytes)
        return fail_too_large(name, max_bytes, error);
    for (size_t capacity = 0; raw->size <= max_bytes;) {
        if (raw->size == capacity) {
            capacity = CW_MAX(capacity + capacity / 2, (size_t)status.st_size + 4096);
            raw->data = cw_resize(raw->data, capacity, 1);
        }
        ssize_t count = read(file, raw->data + raw->size, capacity - raw->size);
        if (count == 0)
            return true;
        if (count > 0)
            raw->size += (size_t)count;
        else if (errno != EINTR)
            return fail_to_read(name, error);
    }
    return fail_too_large(name, max_bytes, error);
}

const char *cw_text_name(const char *path)
{
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

bool cw_text_read(const char *path, size_t max_bytes, struct cw_text *text, struct cw_error *error)
{
    *text = (struct cw_text){0};
    const char *name = cw_text_name(path);
    bool piped = strcmp(path, "-") == 0;
    int file = piped ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return fail_to_read(name, error);
    struct cw_text raw = {0};
    bool done = read_all(file, name, max_bytes, &raw, error) &&
                cw_text_decode((struct cw_bytes){(uint8_t *)raw.data, raw.size}, name, text, error);
    free(raw.data);
    if (!piped)
        close(file);
    return done;
}
