#include "emulator/backends/table.h"

#include "common/diagnostic.h"

const struct cw_backend *const cw_backends[] = {
    &cw_backend_process,
    &cw_backend_sim,
    &cw_backend_container,
    NULL,
};

const struct cw_backend *cw_backend_find(const char *name, struct cw_error *error)
{
    struct cw_name_table table = {CW_ROWS(cw_backends), .holds_pointers = true};
    return cw_name_table_find(table, name, "there is no backend", error);
}
