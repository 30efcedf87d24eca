/* cellweaved: the agent. */
#include <getopt.h>
#include <signal.h>

#include "node/daemon/daemon.h"
#include "node/daemon/setup.h"

static void print_help(FILE *stream)
{
    fputs(
        "usage: cellweaved [--check] CONFIGURATION\n\n"
        "Runs one node's agent in the foreground, logging to standard error.\n"
        "SIGHUP reads keys, peers and surroundings again. SIGTERM or Ctrl-C leaves the network.\n\n"
        "  --check     validate the configuration and its key file, and exit\n"
        "  --help      print this\n"
        "  --version   print the version\n\n"
        "Example:\n  cellweaved examples/by-hand/west.yaml\n",
        stream);
}

static bool check(const char *path, struct cw_error *error)
{
    struct cw_setup *setup = cw_setup_load(path, error);
    if (!setup)
        return false;
    printf("%s is a valid configuration of %s\n", path, setup->config.node.id);
    cw_setup_free(setup);
    return true;
}

int main(int argc, char **argv)
{
    static const struct option options[] = {
        {"check", no_argument, NULL, 'c'},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'v'},
        {"harness-fd", required_argument, NULL, 'f'}, /* for the emulator */
        {0},
    };
    bool only_check = false;
    int harness_fd = -1;
    for (int option; (option = getopt_long(argc, argv, "h", options, NULL)) != -1;) {
        if (option == 'c') {
            only_check = true;
        } else if (option == 'f') {
            harness_fd = (int)strtol(optarg, NULL, 10);
        } else if (option == 'v') {
            puts("cellweaved " PACKAGE_VERSION);
            return CW_OK;
        } else {
            print_help(option == 'h' ? stdout : stderr);
            return option == 'h' ? CW_OK : CW_BAD_INPUT;
        }
    }
    if (optind != argc - 1) {
        print_help(stderr);
        return CW_BAD_INPUT;
    }
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    struct cw_error error = {0};
    if (only_check ? check(argv[optind], &error) : cw_daemon_run(argv[optind], harness_fd, &error))
        return CW_OK;
    fprintf(stderr, "cellweaved: %s\n", error.message);
    return (int)error.status;
}
