/* What must hold of a network of agents. The radio model is worked out apart from the product's. */
#ifndef CW_TESTS_FUZZ_INVARIANTS_H
#define CW_TESTS_FUZZ_INVARIANTS_H

#include "protocol/tli.h"
#include "tests/fuzz/network.h"

/* Whatever its peers send, a node keeps its deadline ahead, its links within the spectrum and
 * harmless to primaries, and its packets and tables within their limits. */
void fuzz_check_step(const struct fuzz_network *network, uint32_t position,
                     enum cw_input_kind cause);

/* While no peer has lied or been struck off, and nothing is ever reclaimed, rivals never clash. */
void fuzz_check_rivals(const struct fuzz_network *network);

/* NULL once all hold each other's latest records, are settled and do not clash. Else, what is
 * amiss. */
const char *fuzz_find_unrest(const struct fuzz_network *network);

void fuzz_check_table(const struct cw_tli *tli);

#endif
