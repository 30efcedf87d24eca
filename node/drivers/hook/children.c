#include "node/drivers/hook/children.h"

#include <dirent.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/memory.h"
#include "node/host/clock.h"

#define SHORTEST_PAUSE CW_MILLISECOND
#define LONGEST_PAUSE (100 * CW_MILLISECOND)

static bool has_child(idtype_t type, pid_t pid)
{
    siginfo_t info;
    return waitid(type, (id_t)pid, &info, WEXITED | WNOHANG | WNOWAIT) == 0;
}

bool cw_children_exist(void)
{
    return has_child(P_ALL, 0);
}

static size_t position_of(const struct cw_children *children, pid_t pid)
{
    size_t at = 0;
    while (at < children->count && children->pids[at] != pid)
        at++;
    return at;
}

/* /proc only suggests numbers, and the kernel says which are our children. Their numbers cannot
 * pass to another process until we reap them, so no signal goes astray. */
static void list_except(struct cw_children *children, const struct cw_children *spared)
{
    children->count = 0;
    int folder = cw_children_exist() ? open("/proc", O_RDONLY | O_DIRECTORY | O_CLOEXEC) : -1;
    if (folder < 0)
        return;
    _Alignas(struct dirent64) char entries[8192];
    for (ssize_t size; (size = getdents64(folder, entries, sizeof entries)) > 0;) {
        for (ssize_t at = 0; at < size && children->count < CW_MAX_CHILDREN;) {
            const struct dirent64 *entry = (const void *)(entries + at);
            pid_t pid = (pid_t)strtol(entry->d_name, NULL, 10);
            if (pid > 0 && has_child(P_PID, pid) && position_of(spared, pid) == spared->count)
                children->pids[children->count++] = pid;
            at += entry->d_reclen;
        }
    }
    close(folder);
}

void cw_children_list(struct cw_children *children)
{
    list_except(children, &(struct cw_children){0});
}

void cw_children_forget(struct cw_children *children, pid_t pid)
{
    size_t at = position_of(children, pid);
    if (at < children->count)
        children->pids[at] = children->pids[--children->count];
}

bool cw_children_kill(const struct cw_children *spared, cw_time deadline)
{
    for (cw_time pause = SHORTEST_PAUSE;; pause = CW_MIN(pause + pause / 4, LONGEST_PAUSE)) {
        struct cw_children children;
        list_except(&children, spared);
        if (children.count == 0)
            return true;
        for (size_t i = 0; i < children.count; i++) {
            /* A group dies at one stroke, however fast it forks. */
            pid_t group = getpgid(children.pids[i]);
            bool is_shared = group <= 1 || group == getpgrp();
            for (size_t k = 0; k < spared->count; k++)
                is_shared = is_shared || getpgid(spared->pids[k]) == group;
            kill(is_shared ? children.pids[i] : -group, SIGKILL);
        }
        struct timespec step = cw_clock_timespec(pause);
        nanosleep(&step, NULL);
        size_t reaped = 0;
        for (size_t i = 0; i < children.count; i++)
            reaped += waitpid(children.pids[i], NULL, WNOHANG) > 0;
        if (reaped == 0 && cw_clock_now() >= deadline)
            return false;
    }
}
