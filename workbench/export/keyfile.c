#include "workbench/export/keyfile.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "common/output.h"

/* Unlike a rename, a link fails if the name is taken. */
bool cw_keyfile_create(const struct cw_keypair *pair, const char *path, struct cw_error *error)
{
    struct cw_output output;
    if (!cw_output_open(&output, path, 0600, error))
        return false;
    errno = EEXIST;
    if (output.draft_path)
        cw_keypair_write(pair, output.stream);
    bool is_saved = (output.draft_path && fflush(output.stream) == 0 &&
                     fsync(fileno(output.stream)) == 0 && link(output.draft_path, path) == 0) ||
                    cw_fail(error, CW_SYSTEM, "cannot create %s: %s", path, strerror(errno));
    cw_output_discard(&output);
    return is_saved;
}
