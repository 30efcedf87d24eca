/* Files that appear whole or not at all: a failure or a crash leaves the old file as it was. */
#ifndef CW_COMMON_OUTPUT_H
#define CW_COMMON_OUTPUT_H

#include <stdio.h>
#include <sys/types.h>

#include "common/error.h"

struct cw_output {
    FILE *stream; /* write here; errors surface in cw_output_finish */
    char *path, *draft_path;
};

/* Starts a draft beside `path`, with permissions `mode` less the umask. A link is followed.
 * A device or a pipe gets no draft, and is written directly. The draft is PATH.cellweave-PID.draft,
 * and any that this user's killed programs left for the same path are deleted. */
bool cw_output_open(struct cw_output *output, const char *path, mode_t mode,
                    struct cw_error *error);

/* Puts the drafts in place, once all of them are safely on disk, and releases them either way. */
bool cw_output_finish(struct cw_output *outputs, size_t count, struct cw_error *error);

/* Deletes a draft. Harmless on an output that is all zeros or finished. */
void cw_output_discard(struct cw_output *output);

/* Deletes the abandoned drafts that version 0.1.0 named PATH.PID.draft. A user might choose such a
 * name too, so this is only for a path that is the program's own. */
void cw_output_remove_unmarked_drafts(const char *path);

/* Fails if `output`, which `option` named, is the file `input` under any name or link. The input
 * "-" is standard input. Either path may be NULL. */
bool cw_output_check_not_input(const char *input, const char *option, const char *output,
                               struct cw_error *error);

/* Makes a folder and its parents, and checks that it can be written. */
bool cw_output_make_folder(const char *path, struct cw_error *error);

/* A stream that writes to memory. */
struct cw_memory_file {
    FILE *stream;
    char *text; /* once closed; the caller frees it */
    size_t size;
};

FILE *cw_memory_file_open(struct cw_memory_file *file);
char *cw_memory_file_close(struct cw_memory_file *file);

/* Writes one CSV cell, in quotes if it needs them. What a spreadsheet would run as a formula
 * follows an apostrophe; signed numbers, and names such as -1:2, can run nothing. */
void cw_output_csv_text(const char *text, bool always_quotes, FILE *stream);

/* printf into new memory, which the caller frees. */
char *cw_format(const char *format, ...) CW_PRINTF(1, 2);

#endif
