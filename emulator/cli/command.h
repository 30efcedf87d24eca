/* The commands of `cellweave`, and their arguments. */
#ifndef CW_EMULATOR_CLI_COMMAND_H
#define CW_EMULATOR_CLI_COMMAND_H

#include "emulator/scenario/scenario.h"

enum cw_flag {
    CW_FLAG_BACKEND,
    CW_FLAG_GRID,
    CW_FLAG_RELAYS,
    CW_FLAG_CELLS,
    CW_FLAG_DATE_ORDER,
    CW_FLAG_ALGORITHM,
    CW_FLAG_TIME_LIMIT,
    CW_FLAG_SEED,
    CW_FLAG_SET,
    CW_FLAG_OUT,
    CW_FLAG_MPS,
    CW_FLAG_SVG,
    CW_FLAG_JSON,
    CW_FLAG_HELP,
    CW_FLAGS,
};

#define CW_TAKES(flag) (1U << CW_FLAG_##flag)

struct cw_arguments {
    CW_LIST(const char *) operands;
    const char *flags[CW_FLAGS]; /* the last value of each; NULL if not given */
    CW_LIST(char *) overrides;   /* from --set and --seed */
};

struct cw_command {
    const char *name;
    const char *operands; /* as the usage line shows them */
    size_t operand_count;
    uint32_t flags; /* CW_TAKES each */
    const char *summary;
    const char *example;
    void (*print_more_help)(FILE *stream); /* may be NULL */
    bool (*run)(const struct cw_arguments *arguments, struct cw_error *error);
};

extern const struct cw_command cw_command_run;
extern const struct cw_command cw_command_check;
extern const struct cw_command cw_command_solve;
extern const struct cw_command cw_command_predict;
extern const struct cw_command cw_command_keygen;

/* Reads the words after the command's name. `arguments` is to be freed either way. */
bool cw_arguments_parse(const struct cw_command *command, char **words,
                        struct cw_arguments *arguments, struct cw_error *error);
void cw_arguments_free(struct cw_arguments *arguments);
struct cw_overrides cw_arguments_overrides(const struct cw_arguments *arguments);

void cw_command_print_help(const struct cw_command *command, FILE *stream);

#endif
