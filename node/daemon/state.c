#include "node/daemon/state.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

#include "common/output.h"
#include "common/schema/schema.h"

#define RETRY_INTERVAL CW_SECOND

enum {
    FORMAT = 1,
    MAX_FILE_BYTES = 1 << 20,
};

static const struct cw_field keys[] = {
    {CW_FORMAT(FORMAT)},
    {CW_KEY(struct cw_state, lives, integer), .most = UINT32_MAX - 1},
    {0},
};

static bool read_state(const char *path, struct cw_state *state, struct cw_error *error)
{
    struct cw_document document;
    if (!cw_document_load(path, MAX_FILE_BYTES, &document, error))
        return false;
    struct cw_place root = cw_place_root(&document, NULL);
    bool is_sound = cw_schema_read(keys, &root, state, error);
    cw_document_free(&document);
    return is_sound;
}

/* Under a name that is not taken, so that nothing set aside earlier is lost. */
static void set_aside(struct cw_state_file *file, const char *cause)
{
    char *aside = cw_format("%s.damaged", file->path);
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
    free(aside);
}

bool cw_state_load(struct cw_state_file *file, struct cw_state *state)
{
    struct cw_error error;
    struct stat status;
    *state = (struct cw_state){0};
    if (!*file->path || stat(file->path, &status) != 0)
        return false;
    if (!S_ISREG(status.st_mode)) {
        cw_log_warning(file->log, "%s is no ordinary file; running without a state file",
                       file->path);
        file->path = "";
        return false;
    }
    if (read_state(file->path, state, &error))
        return true;
    set_aside(file, error.message);
    return false;
}

static bool write_state(const char *path, const struct cw_state *state, struct cw_error *error)
{
    struct cw_output output;
    if (!cw_output_open(&output, path, 0600, error))
        return false;
    cw_schema_write(keys, state, &(struct cw_writer){.stream = output.stream});
    fputc('\n', output.stream);
    return cw_output_finish(&output, 1, error);
}

cw_time cw_state_save(struct cw_state_file *file, struct cw_state state, cw_time now)
{
    if (!*file->path || (file->is_saved && file->saved.lives == state.lives))
        return CW_NEVER;
    if (now < file->retry_at)
        return file->retry_at;
    struct cw_error error;
    file->saved = state;
    file->is_saved = write_state(file->path, &state, &error);
    if (!file->is_saved && !file->is_failing)
        cw_log_warning(file->log, "%s; running on, and trying again", error.message);
    if (file->is_saved && file->is_failing)
        cw_log_info(file->log, "saved %s again", file->path);
    file->is_failing = !file->is_saved;
    file->retry_at = file->is_failing ? now + RETRY_INTERVAL : 0;
    return file->is_failing ? file->retry_at : CW_NEVER;
}
