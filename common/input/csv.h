/* Tables as spreadsheets and people save them: any encoding of text.h; commas, semicolons or tabs;
 * a "sep=" line; LF, CRLF or CR; quoted cells; decimal points or commas. What the rows mean,
 * headers included, is for the caller. Rows and columns count from 0 here and from 1 in errors. */
#ifndef CW_COMMON_INPUT_CSV_H
#define CW_COMMON_INPUT_CSV_H

#include "common/error.h"
#include "common/memory.h"

enum {
    CW_CSV_MAX_BYTES = 256 << 20,
    CW_CSV_MAX_ROWS = 5000000,
    CW_CSV_MAX_CELLS = 30000000,
    CW_CSV_MAX_CELL_BYTES = 65536,
};

struct cw_csv_row {
    uint32_t line;       /* on which it starts, from 1 */
    uint32_t cell_count; /* 0 for a blank line; ",," has 3 */
    uint32_t first_cell;
};

struct cw_csv {
    const char *name; /* borrowed; goes in errors */
    CW_LIST(struct cw_csv_row) rows;
    char delimiter;
    char decimal_mark; /* '\0' if the file does not show whether 1,234 is more than a thousand */

    char *cell_text; /* read these two through cw_csv_cell */
    CW_LIST(uint32_t) cell_starts;
};

/* Reads a file, or standard input for "-". A failure leaves nothing to free. */
bool cw_csv_read(const char *path, struct cw_csv *csv, struct cw_error *error);

/* The same from UTF-8 text. */
bool cw_csv_parse(const char *text, const char *name, struct cw_csv *csv, struct cw_error *error);

void cw_csv_free(struct cw_csv *csv);

/* A cell without its quotes or the spaces around it; "" past the end of the row. */
const char *cw_csv_cell(const struct cw_csv *csv, size_t row, size_t column);

/* A cell as a finite number (see number.h). Anything else, an empty cell too, is an error. */
bool cw_csv_number(const struct cw_csv *csv, size_t row, size_t column, double *value,
                   struct cw_error *error);

/* Sets the error "FILE:LINE: cell N is 'TEXT', `complaint`", for a caller's own checks. */
void cw_csv_blame(const struct cw_csv *csv, size_t row, size_t column, const char *complaint,
                  struct cw_error *error);

#endif
