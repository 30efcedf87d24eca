/* The little that both programs ask of the operating system. */
#ifndef CW_COMMON_SYSTEM_H
#define CW_COMMON_SYSTEM_H

#include <stddef.h>

/* Lets the process open as many files as it may, and returns that number. */
size_t cw_system_raise_file_limit(void);

#endif
