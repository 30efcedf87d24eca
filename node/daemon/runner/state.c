#include "node/daemon/runner/state.h"

#include <czmq.h>
#include <string.h>
#include <sys/stat.h>

#include "common/id.h"
#include "common/output.h"
#include "common/random.h"
#include "common/schema/schema.h"

#define RETRY_INTERVAL CW_SECOND

enum {
    FORMAT = 1,
    MAX_FILE_BYTES = 8 << 20,
    LINE_BYTES = 3000, /* of memory in each line of Base64 */
};

struct line {
    char base64[LINE_BYTES / 3 * 4 + 1];
};

struct stored {
    uint32_t lives;
    uint64_t checksum; /* of the lines */
    CW_LIST(struct line) memory;
};

static const struct cw_field line_item = {CW_ITEM(struct line, text)};

static const struct cw_field keys[] = {
    {CW_FORMAT(FORMAT)},
    {CW_KEY(struct stored, lives, integer), .most = UINT32_MAX - 1},
    {CW_KEY(struct stored, checksum, seed), .fallback = "0"},
    {CW_KEY(struct stored, memory, list), .item = &line_item, .most = 2048, .optional = true},
    {0},
};

void cw_state_file_free(struct cw_state_file *file)
{
    free(file->memory.items);
}

static void append(struct cw_state_file *file, struct cw_bytes bytes)
{
    CW_RESERVE(file->memory, file->memory.count + bytes.size + 1);
    if (bytes.size > 0)
        memcpy(file->memory.items + file->memory.count, bytes.data, bytes.size);
    file->memory.count += bytes.size;
}

void cw_state_file_remember(struct cw_state_file *file, struct cw_bytes memory)
{
    file->memory.count = 0;
    append(file, memory);
    file->is_saved = false;
}

static uint64_t checksum_of(const struct stored *stored)
{
    uint64_t sum = 0;
    for (size_t i = 0; i < stored->memory.count; i++)
        sum = cw_mix(sum ^ cw_id_key(stored->memory.items[i].base64)) >> 32;
    return sum;
}

static void take_stored(struct cw_state_file *file, const struct stored *stored)
{
    zarmour_t *base64 = cw_need(zarmour_new());
    file->lives = stored->lives;
    file->memory.count = 0;
    for (size_t i = 0; i < stored->memory.count; i++) {
        const char *text = stored->memory.items[i].base64;
        zchunk_t *chunk = cw_need(zarmour_decode(base64, text));
        size_t size = strcspn(text, "=") * 3 / 4; /* zarmour pads what it returns */
        append(file, (struct cw_bytes){zchunk_data(chunk), CW_MIN(size, zchunk_size(chunk))});
        zchunk_destroy(&chunk);
    }
    zarmour_destroy(&base64);
}

static bool read_state(struct cw_state_file *file, struct cw_error *error)
{
    struct cw_document document;
    if (!cw_document_load(file->path, MAX_FILE_BYTES, &document, error))
        return false;
    struct cw_place root = cw_place_root(&document, NULL),
                    checksum = cw_place_key(&root, "checksum");
    struct stored stored = {0};
    bool is_sound = cw_schema_read(keys, &root, &stored, error) &&
                    (stored.checksum == checksum_of(&stored) ||
                     cw_place_fail(&checksum, error, "does not match the memory"));
    if (is_sound)
        take_stored(file, &stored);
    cw_schema_release(keys, &stored);
    cw_document_free(&document);
    return is_sound;
}

/* Under a name that is not taken, so that nothing set aside earlier is lost. */
static void set_aside(struct cw_state_file *file, const char *cause)
{
    CW_SCRATCH char *aside = cw_format("%s.damaged", file->path);
    struct stat status;
    for (int copy = 2; lstat(aside, &status) == 0; copy++) {
        free(aside);
        aside = cw_format("%s.damaged%d", file->path, copy);
    }
    if (rename(file->path, aside) == 0) {
        cw_log_warning(file->log, "%s; set it aside as %s, and starting afresh", cause, aside);
    } else {
        cw_log_warning(file->log, "%s; running without a state file", cause);
        file->path = "";
    }
}

bool cw_state_load(struct cw_state_file *file)
{
    struct cw_error error;
    struct stat status;
    if (*file->path)
        cw_output_remove_unmarked_drafts(file->path);
    if (!*file->path || stat(file->path, &status) != 0)
        return false;
    if (!S_ISREG(status.st_mode)) {
        cw_log_warning(file->log, "%s is no ordinary file; running without a state file",
                       file->path);
        file->path = "";
        return false;
    }
    if (read_state(file, &error))
        return true;
    set_aside(file, error.message);
    return false;
}

static struct stored to_stored(const struct cw_state_file *file)
{
    struct stored stored = {.lives = file->lives};
    zarmour_t *base64 = cw_need(zarmour_new());
    for (size_t at = 0; at < file->memory.count; at += LINE_BYTES) {
        struct line line;
        CW_SCRATCH char *text = cw_need(zarmour_encode(
            base64, file->memory.items + at, CW_MIN(LINE_BYTES, file->memory.count - at)));
        snprintf(line.base64, sizeof line.base64, "%s", text);
        CW_PUSH(stored.memory, line);
    }
    zarmour_destroy(&base64);
    stored.checksum = checksum_of(&stored);
    return stored;
}

static bool write_state(const struct cw_state_file *file, struct cw_error *error)
{
    struct cw_output output;
    if (!cw_output_open(&output, file->path, 0600, error))
        return false;
    struct stored stored = to_stored(file);
    cw_schema_write(keys, &stored, &(struct cw_writer){.stream = output.stream});
    cw_schema_release(keys, &stored);
    fputc('\n', output.stream);
    return cw_output_finish(&output, 1, error);
}

cw_time cw_state_save(struct cw_state_file *file, uint32_t lives, cw_time now)
{
    if (!*file->path || (file->is_saved && file->lives == lives))
        return CW_NEVER;
    if (now < file->retry_at)
        return file->retry_at;
    struct cw_error error;
    file->lives = lives;
    file->is_saved = write_state(file, &error);
    if (!file->is_saved && !file->is_failing)
        cw_log_warning(file->log, "%s; running on, and trying again", error.message);
    if (file->is_saved && file->is_failing)
        cw_log_info(file->log, "saved %s again", file->path);
    file->is_failing = !file->is_saved;
    file->retry_at = file->is_failing ? now + RETRY_INTERVAL : 0;
    return file->is_failing ? file->retry_at : CW_NEVER;
}
