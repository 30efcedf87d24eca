#include "node/config/address.h"

#include <arpa/inet.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"
#define NAME DIGITS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ.-_"

struct cw_address cw_address_split(const char *text)
{
    struct cw_address address = {.port = -1};
    bool is_bracketed = text[0] == '[';
    const char *host = text + is_bracketed, *separator = is_bracketed ? "]:" : ":";
    size_t length = strncmp(text, "*:", 2) == 0 ? 1 : strspn(host, is_bracketed ? NAME "%:" : NAME);
    if (length == 0 || length >= sizeof address.host ||
        strncmp(host + length, separator, strlen(separator)) != 0)
        return address;
    memcpy(address.host, host, length);
    const char *digits = host + length + strlen(separator);
    long port = *digits && !digits[strspn(digits, DIGITS)] ? strtol(digits, NULL, 10) : -1;
    address.port = port <= UINT16_MAX ? port : -1;
    return address;
}

bool cw_address_is_numeric(const char *text)
{
    struct cw_address address = cw_address_split(text);
    struct in6_addr binary;
    address.host[strcspn(address.host, "%")] = '\0'; /* the interface of a link-local address */
    return inet_pton(text[0] == '[' ? AF_INET6 : AF_INET, address.host, &binary) == 1;
}

bool cw_address_is_malformed(const char *text)
{
    struct cw_address address = cw_address_split(text);
    struct in_addr binary;
    if (strpbrk(address.host, ":%"))
        return !cw_address_is_numeric(text);
    return !address.host[strspn(address.host, DIGITS ".")] && !inet_aton(address.host, &binary);
}
