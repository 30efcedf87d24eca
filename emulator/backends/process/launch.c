#include "emulator/backends/process/launch.h"

#include <errno.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/output.h"
#include "common/system.h"
#include "node/daemon/transport/proxy.h"

enum {
    SPARE_FILES = 32,
    MAX_PROCESSES = 5000,
    HARNESS_FD = STDERR_FILENO + 1,
    CONFIG_FD,
    KEY_FD,
};

char *cw_launcher_find_daemon(struct cw_error *error)
{
    char *self = realpath("/proc/self/exe", NULL);
    if (!self) {
        cw_error_set(error, CW_SYSTEM, "cannot find /proc/self/exe: %s", strerror(errno));
        return NULL;
    }
    char *program = cw_format("%.*s/cellweaved", (int)(strrchr(self, '/') - self), self);
    free(self);
    if (access(program, X_OK) == 0)
        return program;
    cw_error_set(error, CW_SYSTEM, "cannot run %s: %s; install it, or use --backend sim", program,
                 strerror(errno));
    free(program);
    return NULL;
}

bool cw_launcher_check_limits(const struct cw_world *world, struct cw_error *error)
{
    size_t nodes = world->scenario->nodes.count, needed = 2 * nodes + SPARE_FILES;
    if (nodes > MAX_PROCESSES)
        return cw_fail(error, CW_SYSTEM,
                       "%zu agents are more than the %d processes that a run may "
                       "start; use --backend sim",
                       nodes, MAX_PROCESSES);
    for (size_t i = 0; i < nodes; i++)
        needed = CW_MAX(needed, cw_proxy_descriptors(world->nodes[i].arcs.count));
    size_t allowed = cw_system_raise_file_limit();
    return needed <= allowed ||
           cw_fail(error, CW_SYSTEM,
                   "%zu agents need %zu file descriptors, and the limit is %zu; raise `ulimit -n`, "
                   "or use --backend sim",
                   nodes, needed, allowed);
}

/* A socket that is bound but not listening keeps others off the port, and lets the daemon bind. */
static bool reserve_port(struct cw_daemon_contact *contact, struct cw_error *error)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    contact->port_fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (contact->port_fd < 0 || bind(contact->port_fd, (struct sockaddr *)&address, size) != 0 ||
        setsockopt(contact->port_fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) != 0 ||
        getsockname(contact->port_fd, (struct sockaddr *)&address, &size) != 0)
        return cw_fail(error, CW_SYSTEM, "cannot get a port on loopback: %s", strerror(errno));
    snprintf(contact->address, sizeof contact->address, "127.0.0.1:%d", ntohs(address.sin_port));
    return true;
}

bool cw_launcher_open(struct cw_launcher *launcher, struct cw_world *world,
                      const struct cw_sandbox *sandbox, struct cw_error *error)
{
    *launcher = (struct cw_launcher){
        .world = world, .sandbox = sandbox, .program = cw_launcher_find_daemon(error)};
    if (!launcher->program || !cw_launcher_check_limits(world, error))
        return false;
    for (uint32_t i = 0; i < world->scenario->nodes.count; i++) {
        CW_PUSH(launcher->contacts, (struct cw_daemon_contact){.port_fd = -1});
        struct cw_daemon_contact *contact = &launcher->contacts.items[i];
        if (sandbox)
            sandbox->locate(i, contact->address);
        if ((!sandbox && !reserve_port(contact, error)) ||
            !cw_keypair_generate(&contact->keys, error))
            return false;
    }
    return true;
}

void cw_launcher_close(struct cw_launcher *launcher)
{
    for (size_t i = 0; i < launcher->contacts.count; i++)
        if (launcher->contacts.items[i].port_fd >= 0)
            close(launcher->contacts.items[i].port_fd);
    free(launcher->contacts.items);
    free(launcher->program);
}

static void write_config(struct cw_launcher *launcher, uint32_t node, FILE *stream)
{
    const struct cw_sandbox *sandbox = launcher->sandbox;
    const struct cw_scenario *scenario = launcher->world->scenario;
    const struct cw_world_node *linked = &launcher->world->nodes[node];
    struct cw_config config = {.format = scenario->format,
                               .node = scenario->nodes.items[node],
                               .spectrum = scenario->spectrum,
                               .backhaul = scenario->backhaul,
                               .agent = scenario->agent};
    memcpy(config.listen, launcher->contacts.items[node].address, sizeof config.listen);
    snprintf(config.key_file, sizeof config.key_file, "/proc/self/fd/%d", KEY_FD);
    for (size_t i = 0; i < linked->arcs.count; i++) {
        const struct cw_arc *arc = &linked->arcs.items[i];
        struct cw_daemon_contact *contact = &launcher->contacts.items[arc->to];
        struct cw_peer_config peer = {.public_keys = {&contact->keys.public_key, 1, 1},
                                      .emulate = arc->impairment};
        cw_id_copy(peer.id, scenario->nodes.items[arc->to].id);
        memcpy(peer.address, contact->address, sizeof peer.address);
        if (sandbox)
            sandbox->take_over(sandbox->context, &peer.emulate);
        CW_PUSH(config.peers, peer);
    }
    cw_config_write(&config, stream);
    free(config.peers.items);
}

static FILE *memory_file(void)
{
    int fd = memfd_create("cellweave", MFD_CLOEXEC);
    FILE *stream = fd >= 0 && fchmod(fd, 0600) == 0 ? fdopen(fd, "w") : NULL;
    if (!stream && fd >= 0)
        close(fd);
    return stream;
}

bool cw_launcher_inherit(const int fds[CW_LAUNCH_FDS])
{
    int copies[CW_LAUNCH_FDS];
    for (int i = 0; i < CW_LAUNCH_FDS; i++)
        copies[i] = fcntl(fds[i], F_DUPFD_CLOEXEC, HARNESS_FD + CW_LAUNCH_FDS);
    for (int i = 0; i < CW_LAUNCH_FDS; i++)
        if (copies[i] < 0 || dup2(copies[i], HARNESS_FD + i) < 0)
            return false;
    return dup2(STDERR_FILENO, STDOUT_FILENO) >= 0;
}

static pid_t spawn(const struct cw_launcher *launcher, uint32_t node, const int fds[CW_LAUNCH_FDS])
{
    const struct cw_sandbox *sandbox = launcher->sandbox;
    char harness[32], config[32];
    snprintf(harness, sizeof harness, "--harness-fd=%d", HARNESS_FD);
    snprintf(config, sizeof config, "/proc/self/fd/%d", CONFIG_FD);
    if (sandbox)
        return sandbox->spawn(sandbox->context, node, (const char *[]){harness, config, NULL}, fds);
    pid_t parent = getpid(), pid = fork();
    if (pid != 0)
        return pid;
    /* In a group of its own, Ctrl-C does not reach it: the emulator ends it, and collects it. */
    setpgid(0, 0);
    signal(SIGTTOU, SIG_IGN);
    if (prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && getppid() == parent && cw_launcher_inherit(fds))
        execl(launcher->program, launcher->program, harness, config, (char *)NULL);
    _exit(CW_SYSTEM);
}

bool cw_launcher_start(struct cw_launcher *launcher, uint32_t node, pid_t *pid, int *harness_fd,
                       struct cw_error *error)
{
    FILE *keys = memory_file(), *config = memory_file();
    int ends[2] = {-1, -1};
    *pid = -1;
    if (keys && config && socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0) {
        cw_keypair_write(&launcher->contacts.items[node].keys, keys);
        write_config(launcher, node, config);
        if (fflush(keys) == 0 && fflush(config) == 0 && fcntl(ends[0], F_SETFL, O_NONBLOCK) == 0 &&
            setsockopt(ends[0], SOL_SOCKET, SO_PASSCRED, &(int){launcher->sandbox != NULL},
                       sizeof(int)) == 0)
            *pid = spawn(launcher, node, (int[]){ends[1], fileno(config), fileno(keys)});
    }
    if (*pid < 0)
        cw_error_set(error, CW_SYSTEM, "cannot start the agent %s: %s; try --backend sim",
                     launcher->world->scenario->nodes.items[node].id, strerror(errno));
    if (keys)
        fclose(keys);
    if (config)
        fclose(config);
    for (int end = *pid > 0; end < 2; end++)
        if (ends[end] >= 0)
            close(ends[end]);
    *harness_fd = *pid > 0 ? ends[0] : -1;
    return *pid > 0;
}

pid_t cw_launcher_identify(int harness_fd)
{
    char byte;
    _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(struct ucred))];
    struct msghdr message = {.msg_iov = &(struct iovec){&byte, 1},
                             .msg_iovlen = 1,
                             .msg_control = control,
                             .msg_controllen = sizeof control};
    ssize_t size = recvmsg(harness_fd, &message, MSG_PEEK);
    if (size < 0 && errno == EAGAIN)
        return 0;
    if (size <= 0 || !CMSG_FIRSTHDR(&message))
        return -1;
    struct ucred writer;
    memcpy(&writer, CMSG_DATA(CMSG_FIRSTHDR(&message)), sizeof writer);
    return writer.pid;
}
