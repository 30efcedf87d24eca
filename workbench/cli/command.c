#include "workbench/cli/command.h"

#include <string.h>

#include "common/output.h"

static const struct cw_option flags[CW_FLAGS] = {
    [CW_FLAG_BACKEND] = {"--backend", "NAME",
                         "process (a run's default), sim (a sweep's) or container"},
    [CW_FLAG_ALGORITHM] = {"--algorithm", "NAME", "the default is the best that is practical"},
    [CW_FLAG_TIME_LIMIT] = {"--time-limit", "S", "seconds after which a search gives its best"},
    [CW_FLAG_SEED] = {"--seed", "N", "use this seed in place of the scenario's"},
    [CW_FLAG_SET] = {"--set", "KEY=VALUE", "override a key, such as network.loss=0.1; repeatable"},
    [CW_FLAG_OUT] = {"--out", "PATH", "where to write"},
    [CW_FLAG_JSON] = {"--json", NULL, "print one JSON object and nothing else"},
    [CW_FLAG_HELP] = {"--help", NULL, "print this"},
};

/* A command's own options and then the shared ones that it takes; NULL past the last. */
static const struct cw_option *option_at(const struct cw_command *command, size_t position)
{
    for (const struct cw_option *own = command->options; own && own->name; own++)
        if (position-- == 0)
            return own;
    for (enum cw_flag flag = 0; flag < CW_FLAGS; flag++)
        if ((flag == CW_FLAG_HELP || command->flags & (1U << flag)) && position-- == 0)
            return &flags[flag];
    return NULL;
}

static const struct cw_option *find_option(const struct cw_command *command, const char *word,
                                           size_t length)
{
    if (strcmp(word, "-h") == 0)
        return &flags[CW_FLAG_HELP];
    const struct cw_option *option;
    for (size_t i = 0; (option = option_at(command, i)); i++)
        if (strlen(option->name) == length && strncmp(option->name, word, length) == 0)
            break;
    return option;
}

/* Reads the option at `*words`, and leaves `*words` at the last word used. */
static bool read_flag(const struct cw_command *command, char ***words,
                      struct cw_arguments *arguments, struct cw_error *error)
{
    const char *word = **words;
    size_t length = strcspn(word, "=");
    const struct cw_option *option = find_option(command, word, length);
    if (!option)
        return cw_fail(error, CW_BAD_INPUT, "%s has no option %.*s; see `cellweave %s --help`",
                       command->name, (int)length, word, command->name);
    if (!option->value && word[length])
        return cw_fail(error, CW_BAD_INPUT, "%s takes no value", option->name);
    const char *value = !option->value ? "" : word[length] ? word + length + 1 : *++*words;
    if (!value)
        return cw_fail(error, CW_BAD_INPUT, "%s needs a value: %s %s", word, word, option->value);
    CW_PUSH(arguments->given, (struct cw_given_option){option->name, value});
    for (enum cw_flag flag = 0; flag < CW_FLAGS; flag++)
        if (option == &flags[flag])
            arguments->flags[flag] = value;
    if (option == &flags[CW_FLAG_SET] || option == &flags[CW_FLAG_SEED])
        CW_PUSH(arguments->overrides,
                cw_format("%s%s", option == &flags[CW_FLAG_SEED] ? "seed=" : "", value));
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
    free(arguments->given.items);
}

const char *cw_arguments_value(const struct cw_arguments *arguments, const char *name)
{
    for (size_t i = arguments->given.count; i-- > 0;)
        if (strcmp(arguments->given.items[i].name, name) == 0)
            return arguments->given.items[i].value;
    return NULL;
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
    const struct cw_option *option;
    for (size_t i = 0; (option = option_at(command, i)); i++)
        fprintf(stream, "  %s %-*s %s\n", option->name, CW_MAX(18 - (int)strlen(option->name), 0),
                option->value ? option->value : "", option->help);
    if (command->print_more_help)
        command->print_more_help(stream);
    fprintf(stream, "\nExample:\n  %s\n", command->example);
}
