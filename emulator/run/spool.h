/* Timed records, any number of them in bounded memory: all but the latest lie in a temporary file
 * that has no name. They may be added in any order, and are read in time order. */
#ifndef CW_EMULATOR_RUN_SPOOL_H
#define CW_EMULATOR_RUN_SPOOL_H

#include "common/error.h"
#include "common/memory.h"
#include "common/time.h"

struct cw_spool;

/* If the file fails, records are lost and `failure` is set, so the caller must look at that before
 * it believes what it has read. Several spools may share one. */
struct cw_spool *cw_spool_new(struct cw_error *failure);
void cw_spool_free(struct cw_spool *spool);

/* Returns room for a record, aligned to 8 bytes, to be filled before the spool is next used. */
void *cw_spool_add(struct cw_spool *spool, cw_time time, size_t size);
size_t cw_spool_count(const struct cw_spool *spool);

/* The record lasts until it returns. False stops the reading. */
typedef bool cw_spool_visitor(void *context, cw_time time, const void *record, size_t size);

/* Records of one time come in the order of their adding. The visitor may not add to this spool. */
void cw_spool_read(const struct cw_spool *spool, cw_spool_visitor *visit, void *context);

#endif
