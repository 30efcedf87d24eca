/* cellweaved: the agent. */
#include <getopt.h>
#include <signal.h>

#include "node/daemon/check.h"
#include "node/daemon/daemon.h"
#include "node/daemon/hook.h"

static void print_help(FILE *stream)
{
    fputs(
        "usage: cellweaved [--check | --off-air] CONFIGURATION\n\n"
        "Runs one node's agent in the foreground, logging to standard error.\n"
        "SIGHUP reads keys, peers and surroundings again. SIGTERM or Ctrl-C leaves the network.\n\n"
        "  --check     validate the configuration, its key file and its hook, and exit\n"
        "  --off-air   have the hook take the radio off air, as after a crash, and exit\n"
        "  --help      print this\n"
        "  --version   print the version\n\n"
        "Example:\n  cellweaved examples/by-hand/west.yaml\n",
        stream);
}

/* It reads no key, which may be the very thing that stopped the daemon. */
static bool take_off_air(const char *path, struct cw_error *error)
{
    struct cw_config config;
    if (!cw_config_load(path, &config, error))
        return false;
    bool is_off = !cw_config_drives_radio(&config) || cw_hook_off_air(&config, "request", error);
    cw_config_free(&config);
    return is_off;
}

static enum cw_status run(int mode, const char *path, int harness_fd)
{
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGCHLD, SIG_DFL); /* if ignored, the hook's exit status would be lost */
    struct cw_log log = {.is_journal = cw_log_goes_to_journal()};
    struct cw_error error = {0};
    if (mode == 'c'   ? cw_check_configuration(path, &log, &error)
        : mode == 'o' ? take_off_air(path, &error)
                      : cw_daemon_run(path, harness_fd, &error))
        return CW_OK;
    cw_log_error(&log, "%s", error.message);
    return error.status;
}

int main(int argc, char **argv)
{
    static const struct option options[] = {
        {"check", no_argument, NULL, 'c'},
        {"off-air", no_argument, NULL, 'o'},
        {"help", no_argument, NULL, 'h'},
        {"version", no_argument, NULL, 'v'},
        {"harness-fd", required_argument, NULL, 'f'}, /* for the emulator */
        {0},
    };
    int mode = 0, harness_fd = -1;
    for (int option; (option = getopt_long(argc, argv, "h", options, NULL)) != -1;) {
        if ((option == 'c' || option == 'o') && !mode) {
            mode = option;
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
    return (int)run(mode, argv[optind], harness_fd);
}
