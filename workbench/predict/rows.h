/* The CSV that `cellweave predict` writes. */
#ifndef CW_WORKBENCH_PREDICT_ROWS_H
#define CW_WORKBENCH_PREDICT_ROWS_H

#include "workbench/predict/layout.h"

void cw_rows_write_header(FILE *stream);
void cw_rows_write(const struct cw_layout *layout, size_t fix, uint64_t next, FILE *stream);

#endif
