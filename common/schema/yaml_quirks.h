/* Where libyaml and the files that people write disagree. For use inside common/schema. */
#ifndef CW_COMMON_SCHEMA_YAML_QUIRKS_H
#define CW_COMMON_SCHEMA_YAML_QUIRKS_H

#include <yaml.h>

#include "common/input/text.h"

/* Rewrites what is valid, but refused by libyaml: tabs on blank lines and before JSON's first
 * brace, and JSON's surrogate pairs. Lines keep their numbers. Returns whether anything changed. */
bool cw_yaml_repair(struct cw_text *text);

/* Words a parser's failure, and returns its line. */
size_t cw_yaml_explain_error(const yaml_parser_t *parser, struct cw_text text,
                             struct cw_error *error);

#endif
