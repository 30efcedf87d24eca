#include "emulator/backends/container/namespaces.h"

#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "emulator/backends/container/init.h"

#define NAMESPACES (CLONE_NEWPID | CLONE_NEWNS | CLONE_NEWNET)

static pid_t fork_with(unsigned long flags)
{
    return (pid_t)syscall(SYS_clone, flags | SIGCHLD, NULL, NULL, NULL, NULL);
}

static bool refuse(int cause, bool needs_root, struct cw_error *error)
{
    const char *remedy =
        "run as root, or allow user namespaces: the sysctls user.max_user_namespaces above 0, "
        "kernel.unprivileged_userns_clone=1 and kernel.apparmor_restrict_unprivileged_userns=0, "
        "where they exist. Inside Docker, it takes --privileged";
    if (cause == ENOSPC)
        remedy = "raise the sysctls user.max_user_namespaces and user.max_net_namespaces";
    else if (cause == ENOMEM || cause == EAGAIN || cause == EMFILE)
        remedy = "free some memory, or raise `ulimit -u` and `ulimit -n`";
    else if (needs_root)
        remedy = "runc needs root for its limits: use sudo, or --set container.runtime=bubblewrap";
    return cw_fail(error, CW_SYSTEM,
                   "cannot make namespaces for containers: %s; %s. --backend process needs none",
                   cause == ENOSPC ? "no more are allowed" : strerror(cause), remedy);
}

bool cw_namespaces_open(struct cw_namespaces *namespaces, size_t nodes, const char *cgroup_prefix,
                        struct cw_error *error)
{
    struct cw_init init = {nodes, false, geteuid(), getegid(), cgroup_prefix};
    int ends[2];
    *namespaces = (struct cw_namespaces){0};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        return refuse(errno, false, error);
    pid_t pid = fork_with(NAMESPACES);
    if (pid < 0 && errno == EPERM && !cgroup_prefix) {
        init.has_own_users = true;
        pid = fork_with(NAMESPACES | CLONE_NEWUSER);
    }
    if (pid == 0)
        cw_init_serve(&init, ends[1]);
    int failure = pid < 0 ? errno : ECHILD;
    close(ends[1]);
    if (pid < 0) {
        close(ends[0]);
        return refuse(failure, cgroup_prefix, error);
    }
    *namespaces = (struct cw_namespaces){pid, ends[0], init.has_own_users};
    return (read(namespaces->lifeline, &failure, sizeof failure) > 0 && failure == 0) ||
           refuse(failure, false, error);
}

void cw_namespaces_close(struct cw_namespaces *namespaces)
{
    if (namespaces->init == 0)
        return;
    shutdown(namespaces->lifeline, SHUT_RDWR);
    close(namespaces->lifeline);
    waitpid(namespaces->init, NULL, 0);
    *namespaces = (struct cw_namespaces){0};
}

static bool join(const struct cw_namespaces *namespaces, const char *name, int kind)
{
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/%s", namespaces->init, name);
    int fd = open(path, O_RDONLY | O_CLOEXEC);
    bool has_joined = fd >= 0 && setns(fd, kind) == 0;
    if (fd >= 0)
        close(fd);
    return has_joined;
}

/* Mounts come last, since they bring another /proc. */
static bool enter(const struct cw_namespaces *namespaces, uint32_t node)
{
    char network[32];
    snprintf(network, sizeof network, "fd/%u",
             node == CW_HUB_NETWORK ? CW_INIT_HUB_FD : CW_INIT_FIRST_NETWORK_FD + node);
    return (!namespaces->has_own_users || join(namespaces, "ns/user", CLONE_NEWUSER)) &&
           join(namespaces, network, CLONE_NEWNET) && join(namespaces, "ns/pid", CLONE_NEWPID) &&
           join(namespaces, "ns/mnt", CLONE_NEWNS);
}

int cw_namespaces_call(const struct cw_namespaces *namespaces, uint32_t node,
                       cw_child_function *function, const void *context)
{
    struct {
        int result, cause;
    } outcome = {-1, ECHILD};
    int ends[2];
    if (pipe2(ends, O_CLOEXEC | O_NONBLOCK) != 0)
        return -1;
    pid_t pid = fork_with(CLONE_FILES);
    if (pid == 0) {
        outcome.result = enter(namespaces, node) ? function(context) : -1;
        outcome.cause = errno;
        _exit(write(ends[1], &outcome, sizeof outcome) < 0);
    }
    if (pid < 0 || waitpid(pid, NULL, 0) < 0 || read(ends[0], &outcome, sizeof outcome) < 0)
        outcome.cause = errno;
    close(ends[0]);
    close(ends[1]);
    errno = outcome.cause;
    return outcome.result;
}

struct birth {
    cw_child_function *life;
    const void *context;
};

/* Only the children of a process that has joined a pid namespace are in it. In a session of its
 * own, Ctrl-C does not reach the child: the emulator ends it, and collects it. */
static int bear(const void *context)
{
    const struct birth *birth = context;
    pid_t pid = fork_with(CLONE_PARENT);
    if (pid == 0) {
        setsid();
        _exit(birth->life(birth->context));
    }
    return pid;
}

pid_t cw_namespaces_start(const struct cw_namespaces *namespaces, uint32_t node,
                          cw_child_function *life, const void *context)
{
    return cw_namespaces_call(namespaces, node, bear, &(struct birth){life, context});
}
