/* What a station on shared air shows to people and to its radio. Each `role` starts with a
 * cw_shared_station. */
#ifndef CW_NODE_ROLES_CELL_SHARED_CONTROL_H
#define CW_NODE_ROLES_CELL_SHARED_CONTROL_H

#include "node/core/role.h"

size_t cw_shared_count_links(const void *role);
size_t cw_shared_count_radios(const void *role);
void cw_shared_describe(const void *role, FILE *stream);
void cw_shared_write_status(const void *role, struct cw_writer *writer);
void cw_shared_write_plan(const void *role, struct cw_writer *writer);

/* False, having written nothing, if it is no record of shared air. */
bool cw_shared_write_record(const struct cw_entry *entry, struct cw_writer *writer);

#endif
