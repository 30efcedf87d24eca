/* Sites or users as CSV, unless it is a site survey. */
#include "workbench/import/reader.h"
#include "workbench/import/survey_table.h"

static const char *const id_names[] = {
    [CW_INVENTORY_NODES] =
        "id siteid nodeid stationid cellid towerid relayid site node station cell "
        "tower relay name sitename hostname label",
    [CW_INVENTORY_USERS] = "id userid user ueid ue clientid client subscriber name label",
};

struct columns {
    uint32_t id, kind;
};

static bool read_row(struct cw_inventory *inventory, const struct cw_table *table,
                     struct columns columns, size_t row, struct cw_error *error)
{
    if (!cw_table_is_record(table, row) || cw_table_is_units_row(table, row) ||
        cw_inventory_is_other_kind(inventory, cw_csv_cell(table->csv, row, columns.kind)))
        return true;
    struct cw_inventory_site site = {.is_placed = !cw_table_is_missing(table, row, table->east) &&
                                                  !cw_table_is_missing(table, row, table->north)};
    if (site.is_placed && !cw_table_place(table, row, &site.at, error))
        return false;
    return cw_inventory_add_site(inventory, cw_csv_cell(table->csv, row, columns.id), site,
                                 error) ||
           cw_wrap(error, "%s:%u", inventory->name, table->csv->rows.items[row].line);
}

static bool read_sites(struct cw_inventory *inventory, const struct cw_csv *csv,
                       struct cw_error *error)
{
    struct cw_table table = {0};
    struct columns columns;
    if (!cw_table_open(csv, inventory->preferred, &table, error)) {
        struct cw_error cause = *error;
        return inventory->survey && table.east == CW_NONE &&
               cw_fail(error, CW_BAD_INPUT, "%s; %s", cause.message, CW_SITE_SURVEY_NEEDS);
    }
    bool sound = cw_table_find(&table, id_names[inventory->subject], &columns.id, error) &&
                 cw_table_find(&table, "kind", &columns.kind, error) &&
                 cw_table_check_no_totals(&table, columns.id, error);
    for (size_t row = table.header + 1; sound && row < csv->rows.count; row++)
        sound = read_row(inventory, &table, columns, row, error);
    inventory->format = "csv";
    inventory->in_degrees = table.in_degrees;
    return sound;
}

bool cw_inventory_read_csv(struct cw_inventory *inventory, const char *text, struct cw_error *error)
{
    CW_SCOPED(cw_csv) csv = {0};
    CW_SCOPED(cw_site_survey_table) survey = {0};
    if (!cw_csv_parse(text, inventory->name, &csv, error) ||
        (inventory->survey &&
         !cw_site_survey_table_open(&csv, &inventory->survey->options, &survey, error)))
        return false;
    return survey.signals.count > 0 ? cw_site_survey_read(&survey, inventory, error)
                                    : read_sites(inventory, &csv, error);
}
