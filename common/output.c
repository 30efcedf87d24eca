#include "common/output.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdarg.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/memory.h"
#include "common/number.h"

#define DRAFT_MARK "cellweave-"

enum {
    MAX_PID = 1 << 22,
    TIME_TO_LOCK_S = 60,
};

char *cw_format(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    size_t size = (size_t)CW_MAX(length, 0) + 1;
    char *text = cw_alloc(size, 1);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

/* A path that cannot be right is the user's mistake; a full or failing disk is the machine's. */
static bool fail_to_write(const char *path, struct cw_error *error)
{
    bool mistake = errno == ENOENT || errno == ENOTDIR || errno == EISDIR || errno == ENAMETOOLONG;
    return cw_fail(error, mistake ? CW_BAD_INPUT : CW_SYSTEM, "cannot write %s: %s", path,
                   strerror(errno));
}

/* The process in a name of the form PREFIX PID ".draft", or 0. */
static pid_t writer_of(const char *name, const char *prefix)
{
    size_t length = strlen(prefix);
    if (strncmp(name, prefix, length) != 0 || name[length] < '1' || name[length] > '9')
        return 0;
    char *end;
    long pid = strtol(name + length, &end, 10);
    return pid <= MAX_PID && strcmp(end, ".draft") == 0 ? (pid_t)pid : 0;
}

/* A draft is in use if it is locked, which also shows from other hosts and containers. A new draft
 * may not be locked yet, so a live process with its id also protects it, unless the draft is well
 * older than the file: then the id has been reused. */
static void remove_if_abandoned(int folder, const char *name, pid_t writer, time_t saved_at)
{
    struct stat status;
    if (fstatat(folder, name, &status, AT_SYMLINK_NOFOLLOW) != 0 || !S_ISREG(status.st_mode) ||
        status.st_uid != geteuid())
        return;
    bool may_live = writer != getpid() && kill(writer, 0) == 0;
    if (may_live && status.st_mtime > saved_at - TIME_TO_LOCK_S)
        return;
    int draft = openat(folder, name, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
    if (draft < 0)
        return;
    if (flock(draft, LOCK_SH | LOCK_NB) == 0)
        unlinkat(folder, name, 0);
    close(draft);
}

static void remove_drafts(const char *path, const char *mark)
{
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    CW_SCRATCH char *folder_path = cw_format("%.*s.", (int)(name - path), path);
    CW_SCRATCH char *prefix = cw_format("%s.%s", name, mark);
    struct stat status;
    time_t saved_at = stat(path, &status) == 0 ? status.st_mtime : 0;
    DIR *folder = opendir(folder_path);
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        pid_t writer = writer_of(entry->d_name, prefix);
        if (writer)
            remove_if_abandoned(dirfd(folder), entry->d_name, writer, saved_at);
    }
    if (folder)
        closedir(folder);
}

void cw_output_remove_unmarked_drafts(const char *path)
{
    char *target = realpath(path, NULL);
    remove_drafts(target ? target : path, "");
    free(target);
}

/* A link is followed, and a device or a pipe is written as it is: neither is to be replaced. */
static int open_draft(struct cw_output *output, const char *path, mode_t mode)
{
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (exists && !S_ISREG(status.st_mode)) {
        output->path = cw_format("%s", path);
        return open(path, O_WRONLY | O_CLOEXEC | O_NOCTTY);
    }
    bool is_link = exists && lstat(path, &status) == 0 && S_ISLNK(status.st_mode);
    output->path = is_link ? realpath(path, NULL) : cw_format("%s", path);
    if (!output->path)
        return -1;
    remove_drafts(output->path, DRAFT_MARK);
    output->draft_path = cw_format("%s." DRAFT_MARK "%ld.draft", output->path, (long)getpid());
    unlink(output->draft_path);
    int descriptor = open(output->draft_path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    if (descriptor >= 0)
        flock(descriptor, LOCK_EX | LOCK_NB);
    return descriptor;
}

bool cw_output_open(struct cw_output *output, const char *path, mode_t mode, struct cw_error *error)
{
    *output = (struct cw_output){0};
    int descriptor = open_draft(output, path, mode);
    if (descriptor >= 0 && (output->stream = fdopen(descriptor, "w")))
        return true;
    (void)fail_to_write(path, error);
    if (descriptor >= 0)
        close(descriptor);
    cw_output_discard(output);
    return false;
}

bool cw_output_finish(struct cw_output *outputs, size_t count, struct cw_error *error)
{
    bool done = true;
    for (size_t i = 0; done && i < count; i++) {
        FILE *stream = outputs[i].stream;
        if (fflush(stream) != 0 || ferror(stream) ||
            (outputs[i].draft_path && fsync(fileno(stream)) != 0))
            done = fail_to_write(outputs[i].path, error);
    }
    for (size_t i = 0; done && i < count; i++)
        if (outputs[i].draft_path && rename(outputs[i].draft_path, outputs[i].path) != 0)
            done = fail_to_write(outputs[i].path, error);
    for (size_t i = 0; i < count; i++)
        cw_output_discard(&outputs[i]);
    return done;
}

void cw_output_discard(struct cw_output *output)
{
    if (output->stream)
        fclose(output->stream);
    if (output->draft_path)
        unlink(output->draft_path);
    free(output->path);
    free(output->draft_path);
    *output = (struct cw_output){0};
}

bool cw_output_check_not_input(const char *input, const char *option, const char *output,
                               struct cw_error *error)
{
    struct stat written, read;
    if (!input || !output || stat(output, &written) != 0 || !S_ISREG(written.st_mode))
        return true;
    int failed = strcmp(input, "-") == 0 ? fstat(STDIN_FILENO, &read) : stat(input, &read);
    return failed || written.st_dev != read.st_dev || written.st_ino != read.st_ino ||
           cw_fail(error, CW_BAD_INPUT, "%s would replace the input %s; give another name", option,
                   input);
}

bool cw_output_make_folder(const char *path, struct cw_error *error)
{
    if (!*path)
        return cw_fail(error, CW_BAD_INPUT, "the output folder has an empty name");
    CW_SCRATCH char *partial = cw_format("%s/", path);
    bool made = true;
    for (char *slash = partial; made && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        made = mkdir(partial, 0777) == 0 || errno == EEXIST;
        *slash = '/';
    }
    made = (made && access(partial, W_OK | X_OK) == 0) || fail_to_write(path, error);
    return made;
}

FILE *cw_memory_file_open(struct cw_memory_file *file)
{
    file->stream = cw_need(open_memstream(&file->text, &file->size));
    return file->stream;
}

char *cw_memory_file_close(struct cw_memory_file *file)
{
    bool is_whole = !ferror(file->stream);
    return cw_need(fclose(file->stream) == 0 && is_whole ? file->text : NULL);
}

static bool is_formula(const char *text)
{
    text += strspn(text, " \t\r\n");
    if (*text != '+' && *text != '-')
        return *text == '=' || *text == '@';
    double number;
    return text[1 + strspn(text + 1, "0123456789.:-_ ")] != '\0' &&
           cw_number_parse(text, '.', &number) != CW_NUMBER_OK;
}

void cw_output_csv_text(const char *text, bool always_quotes, FILE *stream)
{
    const char *quote = always_quotes || strpbrk(text, ",;\"\t\r\n") ? "\"" : "";
    fprintf(stream, "%s%s", quote, is_formula(text) ? "'" : "");
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', stream);
        fputc(*text, stream);
    }
    fputs(quote, stream);
}
