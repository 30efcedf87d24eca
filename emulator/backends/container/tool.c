#include "emulator/backends/container/tool.h"

#include <errno.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/memory.h"

enum {
    /* Without root, nft cannot send the kernel much more than this at a time. */
    PORTION_BYTES = 40000
};

bool cw_tool_find(struct cw_tool *tool, struct cw_error *error)
{
    const char *given = getenv("PATH");
    CW_SCRATCH char *folders = cw_format("%s:/usr/sbin:/sbin", given ? given : "/usr/bin:/bin");
    for (char *rest = folders, *folder; !tool->path && (folder = strsep(&rest, ":"));) {
        char *path = cw_format("%s/%s", folder, tool->name);
        if (access(path, X_OK) == 0)
            tool->path = realpath(path, NULL);
        free(path);
    }
    return tool->path || cw_fail(error, CW_SYSTEM,
                                 "containers need %s, which is not on the PATH; run `apt-get "
                                 "install %s`, or use --backend process",
                                 tool->name, tool->package);
}

int cw_tool_become(const struct cw_tool *tool, const char *const *words)
{
    execv(tool->path, (char *const *)words);
    dprintf(STDERR_FILENO, "cannot run %s: %s\n", tool->path, strerror(errno));
    return CW_SYSTEM;
}

struct task {
    const struct cw_tool *tool;
    const char *const *words;
    int input_fd, output_fd;
};

static int do_task(const void *context)
{
    const struct task *task = context;
    if (dup2(task->input_fd, STDIN_FILENO) < 0 || dup2(task->output_fd, STDOUT_FILENO) < 0 ||
        dup2(task->output_fd, STDERR_FILENO) < 0)
        return CW_SYSTEM;
    return cw_tool_become(task->tool, task->words);
}

static bool complain(const struct task *task, struct cw_error *error)
{
    char said[400] = "";
    if (pread(task->output_fd, said, sizeof said - 1, 0) <= 0)
        snprintf(said, sizeof said, "no message");
    return cw_fail(error, CW_SYSTEM, "%s failed (%.*s); it needs %s. --backend process does not",
                   task->tool->name, (int)strcspn(said, "\n"), said, task->tool->needs);
}

bool cw_tool_run(const struct cw_tool *tool, const struct cw_namespaces *namespaces, uint32_t node,
                 const char *const *words, const char *input, size_t size, struct cw_error *error)
{
    struct task task = {tool, words, memfd_create("input", MFD_CLOEXEC),
                        memfd_create("output", MFD_CLOEXEC)};
    bool is_ready = task.input_fd >= 0 && task.output_fd >= 0 &&
                    pwrite(task.input_fd, input, size, 0) == (ssize_t)size;
    pid_t pid = is_ready ? cw_namespaces_start(namespaces, node, do_task, &task) : -1;
    int status = 0;
    bool is_done =
        pid > 0 && waitpid(pid, &status, 0) == pid
            ? status == 0 || complain(&task, error)
            : cw_fail(error, CW_SYSTEM, "cannot run %s: %s", tool->name, strerror(errno));
    if (task.input_fd >= 0)
        close(task.input_fd);
    if (task.output_fd >= 0)
        close(task.output_fd);
    return is_done;
}

bool cw_tool_obey(const struct cw_tool *tool, const struct cw_namespaces *namespaces, uint32_t node,
                  struct cw_memory_file *script, struct cw_error *error)
{
    const char *words[] = {tool->name, tool->script_options[0], tool->script_options[1], NULL};
    bool is_done = true;
    for (const char *rest = cw_memory_file_close(script); is_done && *rest;) {
        size_t size = strnlen(rest, PORTION_BYTES);
        size += strcspn(rest + size, "\n");
        size += rest[size] == '\n';
        is_done = cw_tool_run(tool, namespaces, node, words, rest, size, error);
        rest += size;
    }
    free(script->text);
    return is_done;
}
