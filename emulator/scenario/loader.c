#include "emulator/scenario/loader.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>

bool cw_loader_find_file(const struct cw_place *place, const char *file, char *path,
                         size_t path_size, struct cw_error *error)
{
    const char *scenario = place->document->name, *slash = strrchr(scenario, '/');
    int folder_length = slash && *file != '/' ? (int)(slash + 1 - scenario) : 0;
    size_t size = (size_t)folder_length + strlen(file) + 1;
    char *joined = cw_alloc(size, 1);
    snprintf(joined, size, "%.*s%s", folder_length, scenario, file);
    struct stat status;
    char *found = realpath(joined, NULL);
    const char *cause = !found || stat(found, &status) != 0 ? strerror(errno)
                        : !S_ISREG(status.st_mode)          ? "Not a regular file"
                        : strlen(found) >= path_size        ? strerror(ENAMETOOLONG)
                                                            : NULL;
    if (cause)
        cw_place_error(place, error, "cannot read '%s': %s%s", cw_excerpt(file).text, cause,
                       *file == '/' ? "" : "; the path starts from the scenario's folder");
    else
        snprintf(path, path_size, "%s", found);
    free(found);
    free(joined);
    return !cause;
}
