/* The commands of `cellweave`, and their arguments. */
#ifndef CW_WORKBENCH_CLI_COMMAND_H
#define CW_WORKBENCH_CLI_COMMAND_H

#include "emulator/scenario/scenario.h"

/* The options that several commands take. */
enum cw_flag {
    CW_FLAG_BACKEND,
    CW_FLAG_ALGORITHM,
    CW_FLAG_TIME_LIMIT,
    CW_FLAG_SEED,
    CW_FLAG_SET,
    CW_FLAG_OUT,
    CW_FLAG_JSON,
    CW_FLAG_HELP,
    CW_FLAGS,
};

#define CW_TAKES(flag) (1U << CW_FLAG_##flag)

struct cw_option {
    const char *name;
    const char *value; /* as help shows it; NULL for a switch */
    const char *help;
};

struct cw_given_option {
    const char *name, *value; /* a switch has the value "" */
};

struct cw_arguments {
    CW_LIST(const char *) operands;
    const char *flags[CW_FLAGS];           /* the last value of each; NULL if not given */
    CW_LIST(char *) overrides;             /* from --set and --seed */
    CW_LIST(struct cw_given_option) given; /* every option, in order */
};

struct cw_command {
    const char *name;
    const char *operands; /* as the usage line shows them */
    size_t operand_count;
    uint32_t flags;                  /* CW_TAKES each */
    const struct cw_option *options; /* its own, ending in a row of zeros; may be NULL */
    const char *summary;
    const char *example;
    void (*print_more_help)(FILE *stream); /* may be NULL */
    bool (*run)(const struct cw_arguments *arguments, struct cw_error *error);
};

/* A new command is a file that defines one, and a name added to `commands` in a module.mk. */
#define CW_COMMAND(name) extern const struct cw_command cw_command_##name;
#include "workbench/cli/commands.inc"
#undef CW_COMMAND

/* Reads the words after the command's name. `arguments` is to be freed either way. */
bool cw_arguments_parse(const struct cw_command *command, char **words,
                        struct cw_arguments *arguments, struct cw_error *error);
void cw_arguments_free(struct cw_arguments *arguments);

/* The last value of an option such as "--grid"; NULL if it was not given. */
const char *cw_arguments_value(const struct cw_arguments *arguments, const char *name);
struct cw_overrides cw_arguments_overrides(const struct cw_arguments *arguments);

void cw_command_print_help(const struct cw_command *command, FILE *stream);

#endif
