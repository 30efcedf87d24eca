#include "common/number.h"
#include "common/output.h"
#include "workbench/import/steps.h"
#include "workbench/scenario/load.h"

#define LONE_SPACING_M 100

enum {
    USERS_PER_NODE = 4,
    MOVERS = 20,
};

double cw_import_round_up(double power_w)
{
    char text[32];
    snprintf(text, sizeof text, "%.2e", power_w + 0.5 * cw_number_digit_unit(power_w, 3));
    return strtod(text, NULL);
}

void cw_import_measure(struct cw_import *import)
{
    double spacing_m = cw_import_spacing_m(&import->nodes, CW_IMPORT_ONE_SITE_M);
    import->spacing_m = spacing_m > 0 ? spacing_m : LONE_SPACING_M;
}

static bool add_cells(struct cw_import *import, struct cw_error *error)
{
    const struct cw_import_request *request = import->request;
    if (request->users_path) {
        import->users.preferred = import->projection.exists ? CW_TABLE_DEGREES : CW_TABLE_METRES;
        if (!cw_inventory_read(request->users_path, &import->users, error) ||
            !cw_import_clean_users(import, error))
            return false;
    }
    cw_import_tune_cells(import);
    uint32_t usual = USERS_PER_NODE * (uint32_t)import->nodes.sites.count;
    return request->users_path ||
           cw_import_draw_users(
               import, request->user_count == CW_NONE ? usual : request->user_count, error);
}

/* Loads the scenario before it is saved, to check it and to find rivals with no path between them.
 */
static bool write_and_load(struct cw_import *import, struct cw_error *error)
{
    struct cw_memory_file file;
    free(import->file.data);
    cw_scenario_free(&import->scenario);
    cw_import_write(import, cw_memory_file_open(&file));
    import->file.data = cw_memory_file_close(&file);
    import->file.size = file.size;
    return cw_scenario_parse((struct cw_bytes){(const uint8_t *)file.text, file.size},
                             "its scenario", (struct cw_overrides){0}, &import->scenario, error) ||
           cw_wrap(error, "%s", import->nodes.name);
}

bool cw_import_make(const struct cw_import_request *request, struct cw_import *import,
                    struct cw_error *error)
{
    *import = (struct cw_import){.request = request,
                                 .nodes.preferred = CW_TABLE_DEGREES,
                                 .users.subject = CW_INVENTORY_USERS};
    if (!cw_inventory_read(request->path, &import->nodes, error) ||
        !cw_import_clean_nodes(import, error))
        return false;
    cw_import_measure(import);
    cw_import_connect(import);
    if (request->has_relays) {
        cw_import_choose_gateway(&import->nodes);
        import->movers = request->user_count == CW_NONE ? MOVERS : request->user_count;
    }
    if ((request->has_cells && !add_cells(import, error)) || !write_and_load(import, error))
        return false;
    if (request->unlinked != CW_UNLINKED_KEEP && import->nodes.is_graph)
        cw_import_link_rivals(import);
    return import->added_links == 0 || write_and_load(import, error);
}

void cw_import_free(struct cw_import *import)
{
    cw_inventory_free(&import->nodes);
    cw_inventory_free(&import->users);
    cw_scenario_free(&import->scenario);
    free(import->file.data);
}
