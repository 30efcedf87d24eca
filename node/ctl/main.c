/* cellweavectl: asks and feeds a running agent. */
#include <string.h>

#include "common/diagnostic.h"
#include "node/config/config.h"
#include "node/ctl/client.h"
#include "node/ctl/verbs.h"

#define DEFAULT_SOCKET "/run/cellweave/control.sock"

struct arguments {
    const char *socket_path, *config_path;
    bool wants_json, wants_help, wants_version;
    char **words;
    size_t count;
};

static void print_help(FILE *stream)
{
    fputs("usage: cellweavectl [--socket PATH | --config FILE] [--json] COMMAND [ARGUMENT]...\n\n"
          "Asks and feeds a running cellweaved. A FILE is YAML or JSON; - is standard input.\n\n",
          stream);
    cw_verbs_describe(stream);
    fputs("\n"
          "  --socket PATH   the daemon's control_socket; by default $CELLWEAVE_SOCKET,\n"
          "                  or else " DEFAULT_SOCKET "\n"
          "  --config FILE   take the socket from the daemon's configuration\n"
          "  --json          print JSON, one object to a line\n"
          "  --help          print this\n"
          "  --version       print the version\n\n"
          "Example:\n"
          "  cellweavectl --socket west.sock user barn 200 -50\n"
          "  cellweavectl --socket west.sock plan\n",
          stream);
}

/* Reads --NAME VALUE or --NAME=VALUE, if that is what stands at `*at`. */
static bool take_value(const char *name, char ***at, const char **value)
{
    size_t length = strlen(name);
    if (strncmp(**at, name, length) == 0 && (**at)[length] == '=')
        *value = **at + length + 1;
    else if (strcmp(**at, name) == 0 && (*at)[1])
        *value = *++*at;
    else
        return false;
    return true;
}

/* getopt would take a negative coordinate for an option. */
static bool read_arguments(char **argv, struct arguments *arguments, struct cw_error *error)
{
    bool takes_options = true;
    arguments->words = argv;
    for (char **at = argv + 1; *at; at++) {
        if (!takes_options || (strncmp(*at, "--", 2) != 0 && strcmp(*at, "-h") != 0))
            arguments->words[arguments->count++] = *at;
        else if (strcmp(*at, "--") == 0)
            takes_options = false;
        else if (strcmp(*at, "--json") == 0)
            arguments->wants_json = true;
        else if (strcmp(*at, "--help") == 0 || strcmp(*at, "-h") == 0)
            arguments->wants_help = true;
        else if (strcmp(*at, "--version") == 0)
            arguments->wants_version = true;
        else if (!take_value("--socket", &at, &arguments->socket_path) &&
                 !take_value("--config", &at, &arguments->config_path))
            return cw_fail(error, CW_BAD_INPUT, "%s is no option, or lacks its value; see --help",
                           cw_excerpt(*at).text);
    }
    return !arguments->socket_path || !arguments->config_path ||
           cw_fail(error, CW_BAD_INPUT, "give --socket or --config, not both");
}

static bool find_socket(const struct arguments *arguments, char path[CW_PATH_SIZE],
                        struct cw_error *error)
{
    if (!arguments->config_path) {
        const char *given =
            arguments->socket_path ? arguments->socket_path : getenv("CELLWEAVE_SOCKET");
        snprintf(path, CW_PATH_SIZE, "%s", given ? given : DEFAULT_SOCKET);
        return true;
    }
    struct cw_config config;
    if (!cw_config_load(arguments->config_path, &config, error))
        return false;
    memcpy(path, config.control_socket, CW_PATH_SIZE);
    cw_config_free(&config);
    return *path || cw_fail(error, CW_BAD_INPUT,
                            "%s: control_socket: is missing; add a path, and restart the daemon",
                            arguments->config_path);
}

static bool run(const struct arguments *arguments, struct cw_error *error)
{
    char path[CW_PATH_SIZE];
    CW_SCRATCH char *request = cw_verbs_request(arguments->words, arguments->count, error);
    struct cw_question question = {path, request, arguments->wants_json,
                                   strcmp(arguments->words[0], "watch") == 0};
    return request && find_socket(arguments, path, error) && cw_question_ask(&question, error);
}

int main(int argc, char **argv)
{
    struct arguments arguments = {0};
    struct cw_error error = {0};
    bool is_sound = argc < 2 || read_arguments(argv, &arguments, &error);
    if (is_sound && arguments.wants_version) {
        puts("cellweavectl " PACKAGE_VERSION);
        return CW_OK;
    }
    if (is_sound && (arguments.wants_help || arguments.count == 0)) {
        print_help(arguments.wants_help ? stdout : stderr);
        return arguments.wants_help ? CW_OK : CW_BAD_INPUT;
    }
    if (is_sound && run(&arguments, &error))
        return CW_OK;
    fprintf(stderr, "cellweavectl: %s\n", error.message);
    return (int)error.status;
}
