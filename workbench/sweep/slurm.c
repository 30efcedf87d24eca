#include "workbench/sweep/slurm.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/output.h"

/* Nothing is special between single quotes. sbatch refuses a script that has a DOS line break, so
 * an empty pair of quotes goes between CR and LF. */
static void write_quoted(const char *word, FILE *stream)
{
    fputc('\'', stream);
    for (; *word; word++)
        if (*word == '\'')
            fputs("'\\''", stream);
        else if (*word == '\r')
            fputs("\r''", stream);
        else
            fputc(*word, stream);
    fputc('\'', stream);
}

/* Users' text comes only after the first command, where sbatch has stopped reading directives. The
 * script opens its own log, since Slurm takes any % in the path to a log for a pattern. */
static void write_script(const struct cw_slurm_array *array, const char *folder, const char *here,
                         const char *program, FILE *stream)
{
    fprintf(stream,
            "#!/bin/sh\n"
            "# A Cellweave sweep, format %d. The task that ends last writes the tables.\n"
            "#SBATCH --job-name=cellweave-sweep\n"
            "#SBATCH --array=1-%zu\n"
            "#SBATCH --cpus-per-task=%zu\n"
            "#SBATCH --output=/dev/null\n"
            "set -eu\n"
            "cd ",
            CW_SWEEP_FORMAT, array->tasks, array->cores);
    write_quoted(here, stream);
    fputs("\nexec >>", stream);
    write_quoted(folder, stream);
    fputs("\"/slurm-${SLURM_ARRAY_JOB_ID:-0}_$SLURM_ARRAY_TASK_ID.log\" 2>&1\nexec ", stream);
    write_quoted(program, stream);
    fprintf(stream,
            " sweep \\\n    --shard \"$SLURM_ARRAY_TASK_ID/%zu\" "
            "--jobs \"${SLURM_CPUS_PER_TASK:-%zu}\"",
            array->tasks, array->cores);
    for (size_t i = 0; i < array->words.count; i++) {
        fputs(" \\\n    ", stream);
        write_quoted(array->words.items[i], stream);
    }
    fputc('\n', stream);
}

bool cw_slurm_write(const struct cw_slurm_array *array, const char *folder, struct cw_error *error)
{
    CW_SCRATCH char *path = cw_format("%s/" CW_SLURM_SCRIPT, folder);
    char *here = getcwd(NULL, 0), *program = here ? realpath("/proc/self/exe", NULL) : NULL;
    struct cw_output output;
    bool is_written =
        program ? cw_output_open(&output, path, 0777, error)
                : cw_fail(error, CW_SYSTEM, "cannot tell where cellweave is: %s", strerror(errno));
    if (is_written) {
        write_script(array, folder, here, program, output.stream);
        is_written = cw_output_finish(&output, 1, error);
    }
    free(program);
    free(here);
    return is_written;
}

/* It starts in the folder, whose name is then never taken for an option. Returns an errno. */
static int start_sbatch(const char *folder, int output, pid_t *pid)
{
    char *const words[] = {"sbatch", "--parsable", CW_SLURM_SCRIPT, NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addchdir_np(&actions, folder);
    posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
    signal(SIGCHLD, SIG_DFL);
    int cause = posix_spawnp(pid, words[0], &actions, NULL, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

/* Sites wrap sbatch in scripts that print more, so the id is on the last line that has one. */
static bool read_job(int input, uint64_t *job)
{
    FILE *stream = cw_need(fdopen(input, "r"));
    bool is_found = false;
    for (char line[256]; fgets(line, sizeof line, stream);)
        is_found |= cw_sweep_read_whole(&(const char *){line}, job);
    fclose(stream);
    return is_found;
}

bool cw_slurm_submit(const char *folder, uint64_t *job, struct cw_error *error)
{
    int ends[2], status = 0;
    pid_t pid = 0;
    if (pipe2(ends, O_CLOEXEC) != 0)
        return cw_fail(error, CW_SYSTEM, "cannot make a pipe: %s", strerror(errno));
    int cause = start_sbatch(folder, ends[1], &pid);
    close(ends[1]);
    bool has_id = read_job(ends[0], job);
    if (cause)
        return cw_fail(error, CW_SYSTEM,
                       "cannot run sbatch: %s; submit %s/" CW_SLURM_SCRIPT " where Slurm is",
                       strerror(cause), folder);
    return (waitpid(pid, &status, 0) == pid && status == 0 && has_id) ||
           cw_fail(error, CW_SYSTEM, "sbatch did not take %s/" CW_SLURM_SCRIPT, folder);
}
