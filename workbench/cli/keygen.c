/* cellweave keygen */
#include <unistd.h>

#include "common/json.h"
#include "node/config/keypair.h"
#include "workbench/cli/command.h"

/* A key is never written over: the node's peers would no longer accept it. */
static bool save(const struct cw_keypair *pair, const char *path, struct cw_error *error)
{
    if (access(path, F_OK) == 0)
        return cw_fail(error, CW_BAD_INPUT,
                       "%s exists already, and holds its public key too; name a new file", path);
    return cw_keypair_create(pair, path, error);
}

static bool keygen(const struct cw_arguments *arguments, struct cw_error *error)
{
    struct cw_keypair pair;
    if (!cw_keypair_generate(&pair, error) || !save(&pair, arguments->operands.items[0], error))
        return false;
    if (arguments->flags[CW_FLAG_JSON]) {
        json_auto_t *result =
            json_pack("{si ss}", "format", CW_RESULT_FORMAT, "public_key", pair.public_key.z85);
        cw_json_print(result, stdout);
    } else {
        puts(pair.public_key.z85);
    }
    return true;
}

const struct cw_command cw_command_keygen = {
    .name = "keygen",
    .operands = "FILE",
    .operand_count = 1,
    .flags = CW_TAKES(JSON),
    .summary = "Make a node's key file, and print the public key for its peers",
    .example = "cellweave keygen b1.key",
    .run = keygen,
};
