/* An OCI image of the agent: its programs and their libraries, and no configuration or key. */
#ifndef CW_WORKBENCH_EXPORT_IMAGE_H
#define CW_WORKBENCH_EXPORT_IMAGE_H

#include "common/output.h"
#include "workbench/export/libraries.h"

#define CW_IMAGE_NAME "localhost/cellweaved:" PACKAGE_VERSION

/* Writes an image layout as one tar file. The same files always give the same bytes. */
bool cw_image_write(const struct cw_libraries *libraries, FILE *stream, struct cw_error *error);

#endif
