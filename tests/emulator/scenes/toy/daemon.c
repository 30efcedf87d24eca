/* The toy's row in the table of roles, for a cellweaved or cellweavectl that is linked with it. */
#include "tests/node/roles/toy.h"

__attribute__((constructor)) static void add_toy(void)
{
    toy_role_add();
}
