/* cellweave: the workbench. */
#include <errno.h>
#include <signal.h>
#include <string.h>

#include "workbench/cli/command.h"

static const struct cw_command *const commands[] = {
#define CW_COMMAND(name) &cw_command_##name,
#include "workbench/cli/commands.inc"
};

static void print_help(FILE *stream)
{
    fputs("usage: cellweave COMMAND ...\n\n", stream);
    for (size_t i = 0; i < CW_COUNT(commands); i++)
        fprintf(stream, "  %-8s %s\n", commands[i]->name, commands[i]->summary);
    fputs("\n`cellweave COMMAND --help` gives the options and an example.\n"
          "Exit status: 0 done, 1 no answer, 2 bad input or usage, 3 the machine failed.\n",
          stream);
}

static bool run(const struct cw_command *command, char **words, struct cw_error *error)
{
    CW_SCOPED(cw_arguments) arguments;
    bool done = cw_arguments_parse(command, words, &arguments, error);
    if (done && arguments.flags[CW_FLAG_HELP])
        cw_command_print_help(command, stdout);
    else if (done)
        done = command->run(&arguments, error);
    return done;
}

static bool dispatch(char **words, struct cw_error *error)
{
    const char *name = words[0];
    for (size_t i = 0; i < CW_COUNT(commands); i++)
        if (strcmp(name, commands[i]->name) == 0)
            return run(commands[i], words + 1, error);
    if (strcmp(name, "--version") == 0)
        puts("cellweave " PACKAGE_VERSION);
    else if (strcmp(name, "--help") == 0 || strcmp(name, "-h") == 0 || strcmp(name, "help") == 0)
        print_help(stdout);
    else
        return cw_fail(error, CW_BAD_INPUT, "there is no command '%s'; see `cellweave --help`",
                       name);
    return true;
}

int main(int argc, char **argv)
{
    if (argc < 2) {
        print_help(stderr);
        return CW_BAD_INPUT;
    }
    signal(SIGXFSZ, SIG_IGN); /* a limit on file size is an error, like a full disk */
    struct cw_error error = {0};
    bool done = dispatch(argv + 1, &error);
    if (fflush(stdout) != 0 || ferror(stdout))
        done = cw_fail(&error, CW_SYSTEM, "cannot write to standard output: %s", strerror(errno));
    if (!done)
        fprintf(stderr, "cellweave: %s\n", error.message);
    return done ? CW_OK : (int)error.status;
}
