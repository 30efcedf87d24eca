#include "workbench/export/image.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <sodium.h>
#include <string.h>

#include "common/id.h"
#include "common/index.h"
#include "common/json.h"
#include "common/output.h"

#define MEDIA_TYPE(name) "application/vnd.oci.image." name
#define USER "7400"

enum {
    USER_ID = 7400,
    MAX_NAME_BYTES = 100, /* what a ustar header is sure to hold */
    MAX_FILE_BYTES = 256 << 20,
};

struct entry {
    const char *name; /* relative; a folder's ends in a slash */
    unsigned mode, owner;
    struct cw_bytes content;
};

/* A ustar archive that depends only on its entries: every time stamp is 0. */
struct tar {
    struct archive *archive;
    bool has_failed;
    struct cw_index folders; /* that it has so far */
};

static struct tar open_tar(FILE *stream)
{
    struct tar tar = {.archive = cw_need(archive_write_new())};
    tar.has_failed = archive_write_set_format_ustar(tar.archive) != ARCHIVE_OK ||
                     archive_write_set_bytes_per_block(tar.archive, 0) != ARCHIVE_OK ||
                     archive_write_open_FILE(tar.archive, stream) != ARCHIVE_OK;
    return tar;
}

/* Reports the first failure since the archive was opened. */
static bool close_tar(struct tar *tar, struct cw_error *error)
{
    bool is_whole = (!tar->has_failed && archive_write_close(tar->archive) == ARCHIVE_OK) ||
                    cw_fail(error, CW_SYSTEM, "cannot write the image: %s",
                            archive_errno(tar->archive) > 0 ? strerror(archive_errno(tar->archive))
                                                            : archive_error_string(tar->archive));
    archive_write_free(tar->archive);
    cw_index_free(&tar->folders);
    return is_whole;
}

static void write_entry(struct tar *tar, struct entry entry)
{
    struct archive_entry *header = cw_need(archive_entry_new());
    bool is_folder = entry.name[strlen(entry.name) - 1] == '/';
    archive_entry_set_pathname(header, entry.name);
    archive_entry_set_mode(header, (is_folder ? AE_IFDIR : AE_IFREG) | entry.mode);
    archive_entry_set_uid(header, entry.owner);
    archive_entry_set_gid(header, entry.owner);
    archive_entry_set_size(header, (la_int64_t)entry.content.size);
    tar->has_failed =
        tar->has_failed || archive_write_header(tar->archive, header) < ARCHIVE_WARN ||
        (!is_folder &&
         archive_write_data(tar->archive, entry.content.data, entry.content.size) < 0);
    archive_entry_free(header);
}

/* Adds an entry, after any folders above it. */
static void add(struct tar *tar, struct entry entry)
{
    for (const char *slash = entry.name; (slash = strchr(slash + 1, '/')) && slash[1];) {
        CW_SCRATCH char *folder = cw_format("%.*s/", (int)(slash - entry.name), entry.name);
        if (cw_index_get(&tar->folders, cw_id_key(folder)) == CW_NONE)
            write_entry(tar, (struct entry){.name = folder, .mode = 0755});
        cw_index_put(&tar->folders, cw_id_key(folder), 0);
    }
    write_entry(tar, entry);
}

static bool add_file(struct tar *layer, const struct cw_needed_file *file, struct cw_error *error)
{
    if (strlen(file->path + 1) > MAX_NAME_BYTES)
        return cw_fail(error, CW_BAD_INPUT, "%s: a path in an image has at most %d bytes",
                       file->path, MAX_NAME_BYTES);
    FILE *source = fopen(file->source, "rbe");
    long size = source && fseek(source, 0, SEEK_END) == 0 ? ftell(source) : -1;
    bool fits = size >= 0 && size <= MAX_FILE_BYTES;
    CW_SCRATCH uint8_t *data = cw_alloc(fits ? (size_t)size : 0, 1);
    bool is_read = fits && fseek(source, 0, SEEK_SET) == 0 &&
                   fread(data, 1, (size_t)size, source) == (size_t)size;
    if (is_read)
        add(layer, (struct entry){file->path + 1, 0755, 0, {data, (size_t)size}});
    else
        cw_error_set(error, CW_SYSTEM, "cannot read %s: %s", file->source,
                     strerror(size > MAX_FILE_BYTES ? EFBIG : errno));
    if (source)
        fclose(source);
    return is_read;
}

static bool write_layer(const struct cw_libraries *libraries, FILE *stream, struct cw_error *error)
{
    const struct entry fixed[] = {
        {"etc/passwd", 0644, 0,
         cw_bytes_of("cellweave:x:" USER ":" USER "::/var/lib/cellweave:/nonexistent\n")},
        {"etc/group", 0644, 0, cw_bytes_of("cellweave:x:" USER ":\n")},
        {.name = "etc/cellweave/", .mode = 0755},
        {.name = "run/cellweave/", .mode = 0750, .owner = USER_ID},
        {.name = "var/lib/cellweave/", .mode = 0700, .owner = USER_ID},
    };
    struct tar layer = open_tar(stream);
    for (size_t i = 0; i < CW_COUNT(fixed); i++)
        add(&layer, fixed[i]);
    bool is_whole = true;
    for (size_t i = 0; is_whole && i < libraries->files.count; i++)
        is_whole = add_file(&layer, &libraries->files.items[i], error);
    return close_tar(&layer, error) && is_whole;
}

/* Adds content under its digest, and returns its descriptor. */
static json_t *add_blob(struct tar *tar, const char *media_type, struct cw_bytes content)
{
    unsigned char hash[crypto_hash_sha256_BYTES];
    char hex[2 * sizeof hash + 1], name[MAX_NAME_BYTES];
    crypto_hash_sha256(hash, content.data, content.size);
    sodium_bin2hex(hex, sizeof hex, hash, sizeof hash);
    snprintf(name, sizeof name, "blobs/sha256/%s", hex);
    add(tar, (struct entry){name, 0644, 0, content});
    return cw_need(json_pack("{ss ss+ sI}", "mediaType", media_type, "digest", "sha256:", hex,
                             "size", (json_int_t)content.size));
}

/* Releases `value`. The caller frees the text. */
static char *dump(json_t *value)
{
    struct cw_memory_file file;
    struct cw_writer writer = cw_json_writer(cw_memory_file_open(&file), CW_JSON_COMPACT);
    cw_json_write(value, &writer);
    json_decref(value);
    return cw_memory_file_close(&file);
}

static json_t *add_json(struct tar *tar, const char *media_type, json_t *value)
{
    CW_SCRATCH char *text = dump(value);
    return add_blob(tar, media_type, cw_bytes_of(text));
}

static json_t *describe_platform(const struct cw_platform *platform)
{
    return json_pack("{ss ss* ss}", "architecture", platform->architecture, "variant",
                     platform->variant, "os", "linux");
}

static json_t *describe_config(const struct cw_platform *platform, json_t *layer)
{
    json_t *config = describe_platform(platform);
    json_object_set_new(config, "config",
                        json_pack("{ss s[s] s[s] s[s] s{s{}} ss}", "User", USER ":" USER, "Env",
                                  "PATH=/usr/bin", "Entrypoint", "/usr/bin/cellweaved", "Cmd",
                                  "/etc/cellweave/cellweaved.yaml", "ExposedPorts", "7400/tcp",
                                  "WorkingDir", "/"));
    json_object_set_new(
        config, "rootfs",
        json_pack("{ss s[O]}", "type", "layers", "diff_ids", json_object_get(layer, "digest")));
    return config;
}

static void write_layout(const struct cw_platform *platform, struct cw_bytes files, struct tar *tar)
{
    add(tar,
        (struct entry){"oci-layout", 0644, 0, cw_bytes_of("{\"imageLayoutVersion\":\"1.0.0\"}")});
    json_t *layer = add_blob(tar, MEDIA_TYPE("layer.v1.tar"), files);
    json_t *config = add_json(tar, MEDIA_TYPE("config.v1+json"), describe_config(platform, layer));
    json_t *manifest =
        add_json(tar, MEDIA_TYPE("manifest.v1+json"),
                 json_pack("{si ss so s[o]}", "schemaVersion", 2, "mediaType",
                           MEDIA_TYPE("manifest.v1+json"), "config", config, "layers", layer));
    json_object_set_new(manifest, "platform", describe_platform(platform));
    json_object_set_new(manifest, "annotations",
                        json_pack("{ss}", "org.opencontainers.image.ref.name", CW_IMAGE_NAME));
    CW_SCRATCH char *index = dump(json_pack("{si ss s[o]}", "schemaVersion", 2, "mediaType",
                                            MEDIA_TYPE("index.v1+json"), "manifests", manifest));
    add(tar, (struct entry){"index.json", 0644, 0, cw_bytes_of(index)});
}

bool cw_image_write(const struct cw_libraries *libraries, FILE *stream, struct cw_error *error)
{
    struct cw_memory_file layer;
    bool is_whole = write_layer(libraries, cw_memory_file_open(&layer), error);
    CW_SCRATCH char *files = cw_memory_file_close(&layer);
    if (is_whole) {
        struct tar image = open_tar(stream);
        write_layout(libraries->platform, (struct cw_bytes){(uint8_t *)files, layer.size}, &image);
        /* A stream's own error is reported, with its path, by whoever closes it. */
        is_whole = close_tar(&image, error) || ferror(stream);
    }
    return is_whole;
}
