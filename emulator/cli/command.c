#include "emulator/cli/command.h"

#include <string.h>

#include "common/output.h"

static const struct {
    const char *name;
    const char *value; /* NULL for a switch */
    const char *help;
} flags[CW_FLAGS] = {
    [CW_FLAG_BACKEND] = {"--backend", "NAME", "process (real daemons; the default) or sim"},
    [CW_FLAG_GRID] = {"--grid", "METRES", "relays stand on a square grid this far apart"},
    [CW_FLAG_RELAYS] = {"--relays", "FILE", "relays stand where this CSV of id,x_m,y_m says"},
    [CW_FLAG_CELLS] = {"--cells", NULL, "the cell column, not distance, says who serves a fix"},
    [CW_FLAG_DATE_ORDER] = {"--date-order", "ORDER", "day-first or month-first, as in 01/02/2024"},
    [CW_FLAG_ALGORITHM] = {"--algorithm", "NAME", "the default is the best that is practical"},
    [CW_FLAG_TIME_LIMIT] = {"--time-limit", "S", "seconds after which a search gives its best"},
    [CW_FLAG_SEED] = {"--seed", "N", "use this seed in place of the scenario's"},
    [CW_FLAG_SET] = {"--set", "KEY=VALUE", "override a key, such as network.loss=0.1; repeatable"},
    [CW_FLAG_OUT] = {"--out", "PATH", "where to write"},
    [CW_FLAG_MPS] = {"--mps", "FILE", "also write the exact model, as free MPS"},
    [CW_FLAG_SVG] = {"--svg", "FILE", "also draw the answer"},
    [CW_FLAG_JSON] = {"--json", NULL, "print one JSON object and nothing else"},
    [CW_FLAG_HELP] = {"--help", NULL, "print this"},
};

static bool takes(const struct cw_command *command, enum cw_flag flag)
{
    return flag == CW_FLAG_HELP || command->flags & (1U << flag);
}

static enum cw_flag find_flag(const struct cw_command *command, const char *word, size_t length)
{
    if (strcmp(word, "-h") == 0)
        return CW_FLAG_HELP;
    for (enum cw_flag flag = 0; flag < CW_FLAGS; flag++)
        if (takes(command, flag) && strlen(flags[flag].name) == length &&
            strncmp(flags[flag].name, word, length) == 0)
            return flag;
    return CW_FLAGS;
}

/* Reads the flag at `*words`, and leaves `*words` at the last word used. */
static bool read_flag(const struct cw_command *command, char ***words,
                      struct cw_arguments *arguments, struct cw_error *error)
{
    const char *word = **words;
    size_t length = strcspn(word, "=");
    enum cw_flag flag = find_flag(command, word, length);
    if (flag == CW_FLAGS)
        return cw_fail(error, CW_BAD_INPUT, "%s has no option %.*s; see `cellweave %s --help`",
                       command->name, (int)length, word, command->name);
    if (!flags[flag].value && word[length])
        return cw_fail(error, CW_BAD_INPUT, "%s takes no value", flags[flag].name);
    const char *value = !flags[flag].value ? "" : word[length] ? word + length + 1 : *++*words;
    if (!value)
        return cw_fail(error, CW_BAD_INPUT, "%s needs a value: %s %s", word, word,
                       flags[flag].value);
    arguments->flags[flag] = value;
    if (flag == CW_FLAG_SET || flag == CW_FLAG_SEED)
        CW_PUSH(arguments->overrides,
                cw_format("%s%s", flag == CW_FLAG_SEED ? "seed=" : "", value));
    return true;
}

bool cw_arguments_parse(const struct cw_command *command, char **words,
                        struct cw_arguments *arguments, struct cw_error *error)
{
    *arguments = (struct cw_arguments){0};
    for (bool only_operands = false; *words; words++) {
        if (only_operands || (*words)[0] != '-' || strcmp(*words, "-") == 0)
            CW_PUSH(arguments->operands, *words);
        else if (strcmp(*words, "--") == 0)
            only_operands = true;
        else if (!read_flag(command, &words, arguments, error))
            return false;
    }
    if (arguments->operands.count == command->operand_count || arguments->flags[CW_FLAG_HELP])
        return true;
    return cw_fail(error, CW_BAD_INPUT, "usage: cellweave %s %s [OPTION]...\nfor example: %s",
                   command->name, command->operands, command->example);
}

void cw_arguments_free(struct cw_arguments *arguments)
{
    for (size_t i = 0; i < arguments->overrides.count; i++)
        free(arguments->overrides.items[i]);
    free(arguments->overrides.items);
    free(arguments->operands.items);
}

struct cw_overrides cw_arguments_overrides(const struct cw_arguments *arguments)
{
    return (struct cw_overrides){(const char *const *)arguments->overrides.items,
                                 arguments->overrides.count};
}

void cw_command_print_help(const struct cw_command *command, FILE *stream)
{
    fprintf(stream, "usage: cellweave %s %s [OPTION]...\n\n%s.\n\n", command->name,
            command->operands, command->summary);
    for (enum cw_flag flag = 0; flag < CW_FLAGS; flag++)
        if (takes(command, flag))
            fprintf(stream, "  %s %-*s %s\n", flags[flag].name, 18 - (int)strlen(flags[flag].name),
                    flags[flag].value ? flags[flag].value : "", flags[flag].help);
    if (command->print_more_help)
        command->print_more_help(stream);
    fprintf(stream, "\nExample:\n  %s\n", command->example);
}
