/* Records written out by a test, and the tables that they go into. */
#ifndef CW_TESTS_PROTOCOL_RECORDS_H
#define CW_TESTS_PROTOCOL_RECORDS_H

#include "protocol/tli.h"

/* Writes a section of the table's own record that holds `size` bytes of `fill` in one field. */
void records_publish(struct cw_tli *tli, uint32_t kind, size_t size, uint8_t fill);

void records_link(struct cw_tli *tli, const char *peer, enum cw_link_state state);

/* What the owner's record has gained after sequence `since`, copied into the arena. */
Cw__Wire__Record *records_delta(const struct cw_tli *owner, uint64_t since, struct cw_arena *arena);

enum cw_merge records_merge(struct cw_tli *tli, const Cw__Wire__Record *record);

/* Publishes the owner's links, and merges all of its record into `tli`. */
enum cw_merge records_copy(struct cw_tli *tli, struct cw_tli *owner);

/* The entry, which must exist. */
struct cw_entry *records_entry(const struct cw_tli *tli, const char *id);

/* Fails unless `tli` holds exactly the owner's record. */
void records_expect_copy(const struct cw_tli *tli, const struct cw_tli *owner);

#endif
