/* The CSV that `cellweave predict` writes. */
#ifndef CW_EMULATOR_PREDICT_ROWS_H
#define CW_EMULATOR_PREDICT_ROWS_H

#include "emulator/predict/layout.h"

void cw_rows_write_header(FILE *stream);
void cw_rows_write(const struct cw_layout *layout, size_t fix, uint64_t next, FILE *stream);

#endif
