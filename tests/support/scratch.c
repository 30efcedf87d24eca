#include "tests/support/scratch.h"

#include <ftw.h>

#include "common/memory.h"
#include "common/output.h"
#include "tests/support/unit.h"

static char *folder;
static CW_LIST(char *) paths;

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

static void remove_folder(void)
{
    nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

const char *scratch_path(const char *name)
{
    if (!folder) {
        const char *parent = getenv("TMPDIR");
        folder = cw_format("%s/cellweave-test-XXXXXX", parent ? parent : "/tmp");
        require(mkdtemp(folder), "cannot make %s", folder);
        atexit(remove_folder);
    }
    char *path = cw_format("%s/%s", folder, name);
    CW_PUSH(paths, path);
    return path;
}

const char *scratch_file(const char *name, const void *data, size_t size)
{
    const char *path = scratch_path(name);
    FILE *stream = fopen(path, "wb");
    require(stream, "cannot write %s", path);
    assert_int_equal(fwrite(data, 1, size, stream), size);
    assert_int_equal(fclose(stream), 0);
    return path;
}
