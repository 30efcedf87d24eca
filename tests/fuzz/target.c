#include "tests/fuzz/target.h"

#include <fcntl.h>
#include <unistd.h>

const struct fuzz_target *const fuzz_targets[] = {
    &fuzz_wire,   &fuzz_agent,  &fuzz_scenario,   &fuzz_config, &fuzz_key,
    &fuzz_state,  &fuzz_matrix, &fuzz_text,       &fuzz_trace,  &fuzz_import,
    &fuzz_dimacs, &fuzz_gains,  &fuzz_shared_air, NULL,
};

const struct fuzz_target *fuzz_target_named(const char *name)
{
    const struct fuzz_target *const *target = fuzz_targets;
    while (*target && strcmp((*target)->name, name) != 0)
        target++;
    return *target;
}

void fuzz_append(fuzz_buffer *buffer, const void *data, size_t size)
{
    CW_RESERVE(*buffer, buffer->count + size);
    if (size > 0)
        memcpy(buffer->items + buffer->count, data, size);
    buffer->count += size;
}

void fuzz_write_file(const char *path, struct cw_bytes bytes)
{
    unlink(path); /* truncating instead makes some file systems wait for the disk */
    int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    require(file >= 0 && write(file, bytes.data, bytes.size) == (ssize_t)bytes.size,
            "cannot write %s", path);
    close(file);
}

fuzz_buffer fuzz_read_file(const char *path)
{
    fuzz_buffer buffer = {0};
    uint8_t block[4096];
    int file = open(path, O_RDONLY | O_CLOEXEC);
    for (ssize_t size; (size = read(file, block, sizeof block)) != 0;) {
        require(size > 0, "cannot read %s", path);
        fuzz_append(&buffer, block, (size_t)size);
    }
    close(file);
    /* An exact fit, so that a sanitizer sees any read past the end. */
    buffer.items = cw_resize(buffer.items, buffer.capacity = buffer.count, 1);
    return buffer;
}
