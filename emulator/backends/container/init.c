#include "emulator/backends/container/init.h"

#include <errno.h>
#include <fcntl.h>
#include <fts.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/prctl.h>
#include <unistd.h>

enum {
    LIFELINE_FD = CW_INIT_HUB_FD - 1,
    SWEEPS = 500,
    SWEEP_INTERVAL_US = 20000,
};

static bool put(const char *path, const char *text)
{
    int fd = open(path, O_WRONLY);
    bool is_written = fd >= 0 && write(fd, text, strlen(text)) >= 0;
    if (fd >= 0)
        close(fd);
    return is_written;
}

static bool become_root(const struct cw_init *init)
{
    char users[32], groups[32];
    snprintf(users, sizeof users, "0 %u 1", init->user);
    snprintf(groups, sizeof groups, "0 %u 1", init->group);
    return put("/proc/self/setgroups", "deny") && put("/proc/self/uid_map", users) &&
           put("/proc/self/gid_map", groups);
}

static bool mount_own(const struct cw_init *init)
{
    return mount(NULL, "/", NULL, MS_REC | MS_SLAVE, NULL) == 0 &&
           mount("proc", "/proc", "proc", MS_NOSUID | MS_NODEV | MS_NOEXEC, NULL) == 0 &&
           (!init->cgroup_prefix || mount("tmpfs", CW_INIT_SCRATCH, "tmpfs", 0, "mode=700") == 0);
}

/* Without IPv6, an interface carries only what its agent sends. */
static bool hold_network(size_t fd)
{
    put("/proc/sys/net/ipv6/conf/default/disable_ipv6", "1");
    return open("/proc/self/ns/net", O_RDONLY) == (int)fd;
}

static bool make_networks(size_t count)
{
    if (!hold_network(CW_INIT_HUB_FD) || !put("/proc/sys/net/ipv4/ip_forward", "1"))
        return false;
    for (size_t i = 0; i < count; i++)
        if (unshare(CLONE_NEWNET) != 0 || !hold_network(CW_INIT_FIRST_NETWORK_FD + i))
            return false;
    return setns(CW_INIT_HUB_FD, CLONE_NEWNET) == 0;
}

/* Whether there were any. One that is still in use stays. */
static bool remove_cgroups(const char *prefix)
{
    char root[] = "/sys/fs/cgroup";
    FTS *tree = fts_open((char *[]){root, NULL}, FTS_PHYSICAL | FTS_NOSTAT | FTS_NOCHDIR, NULL);
    bool has_found = false;
    if (!tree)
        return false;
    for (const FTSENT *entry; (entry = fts_read(tree));) {
        if (entry->fts_info == FTS_DP && strncmp(entry->fts_name, prefix, strlen(prefix)) == 0) {
            has_found = true;
            rmdir(entry->fts_path);
        }
    }
    fts_close(tree);
    return has_found;
}

/* Standard error stays, so that whoever reads that to its end has waited for the clearing up. */
static void keep_only(int lifeline)
{
    dup2(lifeline, LIFELINE_FD);
    closefrom(LIFELINE_FD + 1);
    dup2(LIFELINE_FD, STDIN_FILENO);
    dup2(LIFELINE_FD, STDOUT_FILENO);
}

void cw_init_serve(const struct cw_init *init, int lifeline)
{
    if (getpid() != 1) /* anywhere else, kill(-1) would reach beyond the namespaces */
        _exit(1);
    setsid();
    prctl(PR_SET_NAME, "cw-init");
    signal(SIGCHLD, SIG_IGN);
    keep_only(lifeline);
    bool is_ready = (!init->has_own_users || become_root(init)) && mount_own(init) &&
                    make_networks(init->networks);
    int failure = is_ready ? 0 : errno ? errno : EBADF;
    if (write(LIFELINE_FD, &failure, sizeof failure) > 0)
        while (read(LIFELINE_FD, &failure, 1) < 0 && errno == EINTR)
            continue;
    kill(-1, SIGKILL);
    for (size_t i = 0; init->cgroup_prefix && i < SWEEPS; i++) {
        usleep(SWEEP_INTERVAL_US);
        if (!remove_cgroups(init->cgroup_prefix))
            break;
    }
    _exit(0);
}
