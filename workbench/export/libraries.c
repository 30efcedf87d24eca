#include "workbench/export/libraries.h"

#include <errno.h>
#include <fcntl.h>
#include <gelf.h>
#include <string.h>
#include <unistd.h>

#include "common/output.h"

enum {
    MAX_FILES = 256
};

static const struct cw_platform platforms[] = {
    {EM_X86_64, "amd64", NULL, "x86_64-linux-gnu"},
    {EM_AARCH64, "arm64", "v8", "aarch64-linux-gnu"},
    {EM_ARM, "arm", "v7", "arm-linux-gnueabihf"},
};

struct object {
    int fd;
    Elf *elf;
    uint16_t machine; /* EM_NONE unless it is an ELF file */
};

static struct object open_object(const char *path)
{
    struct object object = {.fd = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK)};
    GElf_Ehdr header;
    if (object.fd >= 0 && elf_version(EV_CURRENT) != EV_NONE)
        object.elf = elf_begin(object.fd, ELF_C_READ, NULL);
    if (object.elf && gelf_getehdr(object.elf, &header))
        object.machine = header.e_machine;
    return object;
}

static void close_object(struct object object)
{
    elf_end(object.elf);
    if (object.fd >= 0)
        close(object.fd);
}

static uint16_t machine_of(const char *path)
{
    struct object object = open_object(path);
    close_object(object);
    return object.machine;
}

/* The string of the dynamic section's `nth` entry with this tag, or NULL. */
static const char *dynamic_text(Elf *elf, int64_t tag, size_t nth)
{
    GElf_Shdr header;
    GElf_Dyn entry;
    for (Elf_Scn *section = NULL; (section = elf_nextscn(elf, section));) {
        if (!gelf_getshdr(section, &header) || header.sh_type != SHT_DYNAMIC)
            continue;
        for (int i = 0; gelf_getdyn(elf_getdata(section, NULL), i, &entry); i++)
            if (entry.d_tag == tag && nth-- == 0)
                return elf_strptr(elf, header.sh_link, entry.d_un.d_val);
    }
    return NULL;
}

static const char *loader_of(Elf *elf)
{
    GElf_Phdr header;
    for (int i = 0; gelf_getphdr(elf, i, &header); i++) {
        if (header.p_type != PT_INTERP)
            continue;
        Elf_Data *data = elf_getdata_rawchunk(elf, (int64_t)header.p_offset,
                                              (size_t)header.p_filesz, ELF_T_BYTE);
        return data && data->d_size > 0 && memchr(data->d_buf, 0, data->d_size) ? data->d_buf
                                                                                : NULL;
    }
    return NULL;
}

static bool has_file(const struct cw_libraries *libraries, const char *name)
{
    for (size_t i = 0; i < libraries->files.count; i++)
        if (strcmp(strrchr(libraries->files.items[i].path, '/') + 1, name) == 0)
            return true;
    return false;
}

/* Adds `name` from the first of `folders`, which colons separate, that has it for our platform. */
static bool add_from(struct cw_libraries *libraries, const char *folders, const char *name)
{
    bool found = has_file(libraries, name);
    for (size_t length = 0; !found && *folders; folders += length + (folders[length] == ':')) {
        length = strcspn(folders, ":");
        char *path = cw_format("%.*s/%s", (int)length, folders, name);
        char *source = cw_format("%s%s", libraries->sysroot, path);
        found = path[0] == '/' && !strstr(path, "/../") &&
                machine_of(source) == libraries->platform->machine;
        if (found) {
            CW_PUSH(libraries->files, (struct cw_needed_file){path, source});
        } else {
            free(path);
            free(source);
        }
    }
    return found;
}

static bool add_loader(struct cw_libraries *libraries, const char *loader)
{
    const char *slash = strrchr(loader, '/');
    CW_SCRATCH char *folder = cw_format("%.*s", slash ? (int)(slash - loader) : 0, loader);
    return slash && add_from(libraries, folder, slash + 1);
}

/* An image has no ld.so.cache, so this looks only where the loader will. */
static bool add_needs(struct cw_libraries *libraries, const char *source, struct cw_error *error)
{
    struct object object = open_object(source);
    const char *own = dynamic_text(object.elf, DT_RUNPATH, 0), *name = loader_of(object.elf);
    const char *triplet = libraries->platform->triplet;
    own = own ? own : dynamic_text(object.elf, DT_RPATH, 0);
    CW_SCRATCH char *folders = cw_format("%s%s/lib/%s:/usr/lib/%s:/lib64:/usr/lib64:/lib:/usr/lib",
                                         own ? own : "", own ? ":" : "", triplet, triplet);
    bool found = !name || add_loader(libraries, name);
    for (size_t i = 0; found && (name = dynamic_text(object.elf, DT_NEEDED, i)); i++)
        found = add_from(libraries, folders, name);
    if (!found)
        cw_error_set(error, CW_BAD_INPUT,
                     "%s needs %s for %s, and %s/ has none; --sysroot names a folder that has",
                     source, name, libraries->platform->architecture, libraries->sysroot);
    close_object(object);
    return found;
}

bool cw_libraries_add_program(struct cw_libraries *libraries, const char *source, const char *path,
                              struct cw_error *error)
{
    if (access(source, R_OK) != 0)
        return cw_fail(error, CW_BAD_INPUT, "cannot read %s: %s", source, strerror(errno));
    uint16_t machine = machine_of(source);
    for (size_t i = 0; !libraries->platform && i < CW_COUNT(platforms); i++)
        if (platforms[i].machine == machine)
            libraries->platform = &platforms[i];
    if (!libraries->platform || libraries->platform->machine != machine)
        return cw_fail(error, CW_BAD_INPUT, "%s is not a program for %s", source,
                       libraries->platform ? libraries->platform->architecture
                                           : "amd64, arm64 or armhf");
    size_t next = libraries->files.count;
    CW_PUSH(libraries->files,
            (struct cw_needed_file){cw_format("%s", path), cw_format("%s", source)});
    for (; next < libraries->files.count; next++) {
        if (next == MAX_FILES)
            return cw_fail(error, CW_BAD_INPUT, "%s needs over %d libraries", source, MAX_FILES);
        if (!add_needs(libraries, libraries->files.items[next].source, error))
            return false;
    }
    return true;
}

void cw_libraries_free(struct cw_libraries *libraries)
{
    for (size_t i = 0; i < libraries->files.count; i++) {
        free(libraries->files.items[i].path);
        free(libraries->files.items[i].source);
    }
    free(libraries->files.items);
}
