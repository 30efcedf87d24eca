#include "emulator/backends/container/runtime.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <string.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/json.h"
#include "emulator/backends/container/init.h"

#define DAEMON "/cellweaved"
#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

enum {
    CPU_PERIOD_US = 20000 /* short, so that an agent is slowed rather than stalled */
};

static const struct cw_tool tools[] = {
    [CW_RUNTIME_BUBBLEWRAP] = {.name = "bwrap",
                               .package = "bubblewrap",
                               .needs = "the right to mount, as root or in a user namespace, and a "
                                        "cellweaved whose libraries are in /usr or /opt"},
    [CW_RUNTIME_RUNC] =
        {.name = "runc",
         .package = "runc",
         .needs =
             "root, and the memory and cpu cgroups; container.runtime=bubblewrap needs neither"},
};

/* What a container sees of the host, where the host has it. */
static const char *const lent_paths[] = {"/usr",   "/bin", "/lib",
                                         "/lib64", "/opt", "/etc/ld.so.cache"};

/* Owned, and ending in NULL once whole. */
typedef CW_LIST(char *) command_line;

static void add(command_line *line, const char *const *words)
{
    for (; *words; words++)
        CW_PUSH(*line, cw_format("%s", *words));
}

static void free_line(command_line *line)
{
    for (size_t i = 0; i < line->count; i++)
        free(line->items[i]);
    free(line->items);
}

static void ask_bubblewrap(const struct cw_runtime *runtime, uint32_t node,
                           const char *const *arguments, command_line *line)
{
    add(line, WORDS("bwrap", "--unshare-pid", "--as-pid-1", "--unshare-ipc", "--unshare-uts",
                    "--hostname", runtime->scenario->nodes.items[node].id, "--cap-drop", "ALL",
                    "--die-with-parent"));
    for (size_t i = 0; i < CW_COUNT(lent_paths); i++)
        add(line, WORDS("--ro-bind-try", lent_paths[i], lent_paths[i]));
    add(line, WORDS("--ro-bind", runtime->daemon, DAEMON, "--proc", "/proc", "--dev", "/dev",
                    "--remount-ro", "/dev", "--remount-ro", "/", DAEMON));
    add(line, arguments);
}

static json_t *lend(const char *source, const char *destination)
{
    return json_pack("{ss ss so s[ss]}", "destination", destination, "type", "bind", "source",
                     cw_json_text(source), "options", "bind", "ro");
}

/* A config.json of the OCI runtime specification. With no network namespace named, the container
 * keeps the one that runc is started in. A relative cgroup stays within the emulator's limits. */
static json_t *specify(const struct cw_runtime *runtime, uint32_t node, const char *name,
                       const char *const *arguments)
{
    json_t *words = json_pack("[s]", DAEMON);
    for (; *arguments; arguments++)
        json_array_append_new(words, json_string(*arguments));
    json_t *mounts =
        json_pack("[{ss ss} {ss ss s[s]} o]", "destination", "/proc", "type", "proc", "destination",
                  "/dev", "type", "tmpfs", "options", "ro", lend(runtime->daemon, DAEMON));
    for (size_t i = 0; i < CW_COUNT(lent_paths); i++)
        if (access(lent_paths[i], F_OK) == 0)
            json_array_append_new(mounts, lend(lent_paths[i], lent_paths[i]));
    json_t *process = json_pack("{so ss s{} sb}", "args", words, "cwd", "/", "capabilities",
                                "noNewPrivileges", true);
    json_t *resources = json_pack("{s{sI} s{sI si}}", "memory", "limit",
                                  (json_int_t)runtime->settings->memory_mb << 20, "cpu", "quota",
                                  (json_int_t)llround(runtime->settings->cpus * CPU_PERIOD_US),
                                  "period", CPU_PERIOD_US);
    json_t *isolation =
        json_pack("{ss so s[{ss}{ss}{ss}{ss}] s[ss]}", "cgroupsPath", name, "resources", resources,
                  "namespaces", "type", "pid", "type", "mount", "type", "ipc", "type", "uts",
                  "readonlyPaths", "/proc/sys", "/proc/sysrq-trigger");
    return json_pack("{ss ss s{ss sb} so so so}", "ociVersion", "1.0.2", "hostname",
                     runtime->scenario->nodes.items[node].id, "root", "path", "root", "readonly",
                     true, "process", process, "mounts", mounts, "linux", isolation);
}

static bool write_bundle(const struct cw_namespaces *namespaces, const char *bundle,
                         const json_t *specification)
{
    CW_SCRATCH char *folder = cw_format("/proc/%d/root%s", namespaces->init, bundle);
    char *root = cw_format("%s/root", folder), *file = cw_format("%s/config.json", folder);
    mkdir(folder, 0700); /* both are there from any earlier life */
    mkdir(root, 0755);
    struct cw_writer writer = cw_json_writer(fopen(file, "we"), CW_JSON_LINE);
    bool is_written = false;
    if (writer.stream) {
        cw_json_write(specification, &writer);
        is_written = !ferror(writer.stream);
        is_written &= fclose(writer.stream) == 0;
    }
    free(root);
    free(file);
    return is_written;
}

static bool ask_runc(const struct cw_runtime *runtime, const struct cw_namespaces *namespaces,
                     uint32_t node, const char *const *arguments, int fd_count, command_line *line)
{
    static const char state[] = CW_INIT_SCRATCH "/runc";
    CW_SCRATCH char *name = cw_format("%s%u", runtime->cgroup_prefix, node);
    CW_SCRATCH char *bundle = cw_format(CW_INIT_SCRATCH "/%u", node),
                    *fds = cw_format("%d", fd_count);
    json_auto_t *specification = specify(runtime, node, name, arguments);
    bool is_written = write_bundle(namespaces, bundle, specification);
    add(line, WORDS("runc", "--root", state, "run", "--bundle", bundle, "--preserve-fds", fds,
                    "--no-new-keyring", name));
    return is_written;
}

/* False, with errno, if it could not be prepared. `line` is to be freed either way. */
static bool compose(const struct cw_runtime *runtime, const struct cw_namespaces *namespaces,
                    uint32_t node, const char *const *arguments, int fd_count, command_line *line)
{
    if (runtime->settings->runtime == CW_RUNTIME_BUBBLEWRAP)
        ask_bubblewrap(runtime, node, arguments, line);
    else if (!ask_runc(runtime, namespaces, node, arguments, fd_count, line))
        return false;
    CW_PUSH(*line, NULL);
    return true;
}

bool cw_runtime_try(const struct cw_runtime *runtime, const struct cw_namespaces *namespaces,
                    struct cw_error *error)
{
    command_line line = {0};
    bool works = compose(runtime, namespaces, 0, WORDS("--version"), 0, &line)
                     ? cw_tool_run(&runtime->tool, namespaces, 0, (const char *const *)line.items,
                                   "", 0, error)
                     : cw_fail(error, CW_SYSTEM, "cannot prepare a container: %s", strerror(errno));
    free_line(&line);
    return works;
}

struct launch {
    const struct cw_tool *tool;
    const char *const *words;
    const int *fds;
};

static int become_runtime(const void *context)
{
    const struct launch *launch = context;
    if (!cw_launcher_inherit(launch->fds))
        return CW_SYSTEM;
    closefrom(STDERR_FILENO + CW_LAUNCH_FDS + 1);
    if (dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO) < 0)
        return CW_SYSTEM;
    return cw_tool_become(launch->tool, launch->words);
}

pid_t cw_runtime_spawn(const struct cw_runtime *runtime, const struct cw_namespaces *namespaces,
                       uint32_t node, const char *const *arguments, const int fds[CW_LAUNCH_FDS])
{
    command_line line = {0};
    pid_t pid = -1;
    if (compose(runtime, namespaces, node, arguments, CW_LAUNCH_FDS, &line))
        pid = cw_namespaces_start(
            namespaces, node, become_runtime,
            &(struct launch){&runtime->tool, (const char *const *)line.items, fds});
    free_line(&line);
    return pid;
}

bool cw_runtime_open(struct cw_runtime *runtime, const struct cw_scenario *scenario,
                     struct cw_error *error)
{
    const struct cw_container *settings = cw_container_settings(scenario);
    *runtime = (struct cw_runtime){scenario, settings, tools[settings->runtime],
                                   cw_launcher_find_daemon(error), NULL};
    if (!runtime->daemon || !cw_tool_find(&runtime->tool, error))
        return false;
    if (settings->runtime != CW_RUNTIME_RUNC)
        return true;
    uint64_t mark;
    if (getrandom(&mark, sizeof mark, 0) != sizeof mark)
        return cw_fail(error, CW_SYSTEM, "cannot get random bytes: %s", strerror(errno));
    runtime->cgroup_prefix = cw_format("cellweave-%016" PRIx64 "-", mark);
    return true;
}

void cw_runtime_close(struct cw_runtime *runtime)
{
    free(runtime->tool.path);
    free(runtime->daemon);
    free(runtime->cgroup_prefix);
}
