/* Which of comma, semicolon and tab separates the cells of a CSV text. */
#ifndef CW_COMMON_INPUT_DELIMITER_H
#define CW_COMMON_INPUT_DELIMITER_H

/* The delimiter that a spreadsheet's first line "sep=;" declares, or '\0'. */
char cw_delimiter_declared(const char *text);

/* The first lines vote, so that a title or one odd cell does not decide. A comma by default. */
char cw_delimiter_guess(const char *text);

#endif
