#include "node/config/keypair.h"

#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zmq.h>

#include "common/input/text.h"
#include "common/output.h"
#include "common/schema/schema.h"

enum {
    FORMAT = 1,
    MAX_FILE_BYTES = 4096,
};

static const struct cw_field keys[] = {
    {CW_FORMAT(FORMAT)},
    {CW_KEY(struct cw_keypair, public_key, text)},
    {CW_KEY(struct cw_keypair, secret_key, text)},
    {0},
};

bool cw_keypair_generate(struct cw_keypair *pair, struct cw_error *error)
{
    return zmq_curve_keypair(pair->public_key.z85, pair->secret_key.z85) == 0 ||
           cw_fail(error, CW_SYSTEM, "cannot make a key: %s; ZeroMQ needs to be built with CURVE",
                   zmq_strerror(errno));
}

static bool is_pair(const struct cw_keypair *pair)
{
    struct cw_key_text derived;
    return strlen(pair->secret_key.z85) == CW_KEY_TEXT_SIZE - 1 &&
           zmq_curve_public(derived.z85, pair->secret_key.z85) == 0 &&
           strcmp(derived.z85, pair->public_key.z85) == 0;
}

/* It says nothing of what is wrong, since any such message might quote the secret. */
static bool parse(struct cw_bytes text, struct cw_keypair *pair)
{
    struct cw_document document;
    struct cw_error unsaid;
    if (!cw_document_parse(text, "", MAX_FILE_BYTES, &document, &unsaid))
        return false;
    struct cw_place root = cw_place_root(&document, NULL);
    bool is_sound = cw_schema_read(keys, &root, pair, &unsaid) && is_pair(pair);
    cw_document_free(&document);
    return is_sound;
}

bool cw_keypair_load(const char *path, struct cw_keypair *pair, struct cw_error *error)
{
    struct cw_text text;
    *pair = (struct cw_keypair){0};
    if (!cw_text_read(path, MAX_FILE_BYTES, &text, error))
        return false;
    bool is_sound = parse((struct cw_bytes){(const uint8_t *)text.data, text.size}, pair);
    free(text.data);
    if (!is_sound)
        return cw_fail(error, CW_BAD_INPUT,
                       "%s: is damaged, or no key file of format %d; `cellweave keygen` makes one",
                       path, FORMAT);
    struct stat status;
    return stat(path, &status) != 0 || !(status.st_mode & S_IROTH) ||
           cw_fail(error, CW_BAD_INPUT, "%s: anyone can read this secret key; chmod it to 600",
                   path);
}

void cw_keypair_write(const struct cw_keypair *pair, FILE *stream)
{
    cw_schema_write(keys, pair, &(struct cw_writer){.stream = stream});
    fputc('\n', stream);
}

/* Unlike a rename, a link fails if the name is taken. */
bool cw_keypair_create(const struct cw_keypair *pair, const char *path, struct cw_error *error)
{
    struct cw_output output;
    if (!cw_output_open(&output, path, 0600, error))
        return false;
    errno = EEXIST;
    if (output.draft_path)
        cw_keypair_write(pair, output.stream);
    bool is_saved = (output.draft_path && fflush(output.stream) == 0 &&
                     fsync(fileno(output.stream)) == 0 && link(output.draft_path, path) == 0) ||
                    cw_fail(error, CW_SYSTEM, "cannot create %s: %s", path, strerror(errno));
    cw_output_discard(&output);
    return is_saved;
}
