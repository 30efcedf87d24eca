/* What the cell role shows to people, and takes from them. `role` is a cw_station, or NULL. */
#ifndef CW_NODE_ROLES_CELL_CONTROL_H
#define CW_NODE_ROLES_CELL_CONTROL_H

#include "node/roles/cell/station.h"

extern const struct cw_verb cw_cell_verbs[];

size_t cw_cell_count_links(const void *role);
void cw_cell_describe(const void *role, FILE *stream);
void cw_cell_write_status(const void *role, struct cw_writer *writer);
void cw_cell_write_plan(const void *role, struct cw_writer *writer);
void cw_cell_write_record(const struct cw_entry *entry, struct cw_writer *writer);

#endif
