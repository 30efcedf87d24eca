/* What the roles keep for the node's next life, as the one string of bytes that the caller stores.
 *
 * Each role's part is wrapped as field 1000 of a protobuf message, with the role's number in its
 * first byte. One part may follow them bare: a protobuf message without that field. Older daemons
 * know only the bare part, and skip the others as an unknown field. */
#ifndef CW_NODE_CORE_MEMORY_H
#define CW_NODE_CORE_MEMORY_H

#include "common/memory.h"

#define CW_BARE_PART UINT32_MAX

typedef CW_LIST(uint8_t) cw_memory;

/* `part` is a role's number, or CW_BARE_PART. Empty if there is none. */
struct cw_bytes cw_memory_find(struct cw_bytes whole, uint32_t part);
void cw_memory_replace(cw_memory *whole, uint32_t part, struct cw_bytes bytes);

#endif
