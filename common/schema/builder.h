/* Builds a document's values from libyaml's events. For use inside common/schema. */
#ifndef CW_COMMON_SCHEMA_BUILDER_H
#define CW_COMMON_SCHEMA_BUILDER_H

#include "common/schema/document.h"

/* May change `text`. If `origin` is an override, every value gets it in place of its line. */
bool cw_builder_parse(struct cw_document *document, struct cw_text text, struct cw_origin origin,
                      struct cw_value *root, struct cw_error *error);

#endif
