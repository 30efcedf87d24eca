/* cellweaved: the agent. */
#include <fcntl.h>
#include <getopt.h>
#include <signal.h>
#include <unistd.h>

#include "node/daemon/check.h"
#include "node/daemon/daemon.h"
#include "node/drivers/drivers.h"
#include "node/host/notify.h"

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
static bool take_off_air(const char *path, const struct cw_log *log, struct cw_error *error)
{
    CW_SCOPED(cw_config) config = {0};
    if (!cw_config_load(path, &config, error))
        return false;
    struct cw_notifier notifier;
    cw_notifier_init(&notifier);
    cw_notify_extend(&notifier, cw_drivers_off_air_limit(&config));
    struct cw_drivers drivers = {.host = {.log = log, .config = &config}};
    bool is_off = cw_drivers_open(&drivers, cw_driver_table, error) &&
                  cw_drivers_off_air(&drivers, "request", error);
    cw_drivers_close(&drivers);
    return is_off;
}

/* Otherwise a socket could take the place of a closed standard error, and get the log. */
static void open_standard_files(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", O_RDWR) < 0)
            return;
}

static enum cw_status run(int mode, const char *path, int emulator_fd)
{
    open_standard_files();
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    signal(SIGCHLD, SIG_DFL); /* if ignored, the hook's exit status would be lost */
    struct cw_log log = {.is_journal = cw_log_goes_to_journal()};
    struct cw_error error = {0};
    bool is_done = mode == 'c'   ? cw_check_configuration(path, &log, &error)
                   : mode == 'o' ? take_off_air(path, &log, &error)
                                 : cw_daemon_run(path, emulator_fd, &error);
    if (!is_done)
        cw_log_error(&log, "%s", error.message);
    cw_log_flush();
    return is_done ? CW_OK : error.status;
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
    int mode = 0, emulator_fd = -1;
    for (int option; (option = getopt_long(argc, argv, "h", options, NULL)) != -1;) {
        if ((option == 'c' || option == 'o') && !mode) {
            mode = option;
        } else if (option == 'f') {
            emulator_fd = (int)strtol(optarg, NULL, 10);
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
    return (int)run(mode, argv[optind], emulator_fd);
}
