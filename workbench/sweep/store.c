#include "workbench/sweep/store.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "common/json.h"
#include "common/output.h"

static char *folder_of(const struct cw_sweep *sweep, size_t run)
{
    return cw_format("%s/runs/%016" PRIx64, sweep->folder,
                     sweep->points[run / sweep->seed_count].identity);
}

static char *path_of(const struct cw_sweep *sweep, size_t run)
{
    CW_SCRATCH char *folder = folder_of(sweep, run);
    return cw_format("%s/%" PRIu64 ".json", folder, cw_sweep_seed(sweep, run));
}

/* The fields that identify a record, so that a file in the wrong place is rejected. */
static json_t *heading_of(const struct cw_sweep *sweep, size_t run)
{
    return json_pack("{si so sI}", "format", CW_SWEEP_FORMAT, "identity",
                     json_sprintf("%016" PRIx64, sweep->points[run / sweep->seed_count].identity),
                     "seed", (json_int_t)cw_sweep_seed(sweep, run));
}

/* It needs no draft and no wait for the disk: a file that is cut short is no JSON, so its run is
 * done again. */
static bool write_record(const json_t *record, const char *path, struct cw_error *error)
{
    FILE *stream = fopen(path, "we");
    if (stream) {
        cw_json_print(record, stream);
        bool is_whole = !ferror(stream);
        if (fclose(stream) == 0 && is_whole)
            return true;
    }
    return cw_fail(error, CW_SYSTEM, "cannot write %s: %s", path, strerror(errno));
}

bool cw_store_put(const struct cw_sweep *sweep, size_t run, const json_t *figures,
                  struct cw_error *error)
{
    CW_SCRATCH char *folder = folder_of(sweep, run), *path = path_of(sweep, run);
    json_auto_t *record = heading_of(sweep, run);
    json_object_set_new(record, "figures", json_deep_copy(figures));
    return cw_output_make_folder(folder, error) && write_record(record, path, error);
}

json_t *cw_store_get(const struct cw_sweep *sweep, size_t run)
{
    CW_SCRATCH char *path = path_of(sweep, run);
    json_auto_t *record = json_load_file(path, 0, NULL), *heading = heading_of(sweep, run);
    json_t *figures = json_incref(json_object_get(record, "figures"));
    json_object_del(record, "figures");
    if (!json_is_object(figures) || !json_equal(record, heading)) {
        json_decref(figures);
        figures = NULL;
    }
    return figures;
}

bool cw_store_has(const struct cw_sweep *sweep, size_t run)
{
    json_auto_t *figures = cw_store_get(sweep, run);
    return figures != NULL;
}
