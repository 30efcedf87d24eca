/* Numbers, in decimal. */
#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "common/schema/schema.h"

struct numeral {
    char text[128];
};

/* Drops the blanks around a number and the underscores of 1_000. Empty unless it looks decimal. */
static struct numeral numeral_at(const struct cw_place *place)
{
    struct numeral numeral = {0};
    const char *text = cw_place_text(place) ? cw_place_text(place) : "";
    text += strspn(text, " ");
    size_t length = strspn(text, "0123456789+-.eE_"), used = 0;
    if (length >= sizeof numeral.text || text[length + strspn(text + length, " ")])
        return numeral;
    for (size_t i = 0; i < length; i++)
        if (text[i] != '_' || i == 0 || !isdigit((unsigned char)text[i + 1]))
            numeral.text[used++] = text[i];
    return numeral;
}

/* NAN if it is no number. */
static double number_at(const struct cw_place *place)
{
    struct numeral numeral = numeral_at(place);
    char *end = NULL;
    double number = strtod(numeral.text, &end);
    return end > numeral.text && !*end ? number : NAN;
}

static bool read_in_range(const struct cw_field *field, const struct cw_place *place, bool is_whole,
                          double *number, struct cw_error *error)
{
    const char *text = cw_place_text(place), *word = field->word.text;
    if (text && word && strcasecmp(text, word) == 0) {
        *number = field->word.value;
        return true;
    }
    *number = number_at(place);
    if ((field->above_least ? *number > field->least : *number >= field->least) &&
        *number <= field->most && (!is_whole || *number == floor(*number)))
        return true;
    struct cw_phrase wanted = {0};
    cw_phrase_add(&wanted, "a %snumber %s %.*g %s %.*g", is_whole ? "whole " : "",
                  field->above_least ? "above" : "from", is_whole ? 10 : 7, field->least,
                  field->above_least ? "and at most" : "to", is_whole ? 10 : 7, field->most);
    if (word)
        cw_phrase_add(&wanted, ", or '%s'", word);
    return cw_place_expect(place, error, field->wanted ? field->wanted : wanted.text);
}

static void write_or_word(const struct cw_field *field, double number, struct cw_writer *writer)
{
    if (field->word.text && number == field->word.value)
        cw_writer_text(writer, field->word.text);
    else
        cw_writer_number(writer, number);
}

/* Where "dBm" starts, if the key is a power and its text is such as -70dBm. */
static const char *unit_of_power(const struct cw_place *place)
{
    const char *text = cw_place_text(place);
    const char *unit = text ? text + strspn(text, " 0123456789+-.eE_") : "";
    return strcasecmp(unit, "dBm") == 0 && place->key &&
                   (place->is_dbm || cw_power_twin(place->key).is_dbm)
               ? unit
               : NULL;
}

static bool read_dbm(const struct cw_field *field, const struct cw_place *place, double *power_w,
                     struct cw_error *error)
{
    double least = 10 * log10(fmax(field->least, 1e-30)) + 30, most = 10 * log10(field->most) + 30;
    struct numeral bare = {0};
    struct cw_value value = *place->value;
    struct cw_place number = *place;
    const char *unit = unit_of_power(place);
    if (unit && unit - value.text < (ptrdiff_t)sizeof bare.text) {
        memcpy(bare.text, value.text, (size_t)(unit - value.text));
        value.text = bare.text;
        number.value = &value;
    }
    double dbm = number_at(&number);
    if (dbm >= least && dbm <= most) {
        *power_w = fmin(fmax(pow(10, (dbm - 30) / 10), field->least), field->most);
        return true;
    }
    struct cw_phrase wanted = {0};
    cw_phrase_add(&wanted, "a number of dBm from %g to %g", least, most);
    return cw_place_expect(place, error, wanted.text);
}

static bool read_number(const struct cw_field *field, const struct cw_place *place, void *target,
                        struct cw_error *error)
{
    if (place->is_dbm || unit_of_power(place))
        return read_dbm(field, place, target, error);
    return read_in_range(field, place, false, target, error);
}

static void write_number(const struct cw_field *field, const void *source, struct cw_writer *writer)
{
    write_or_word(field, *(const double *)source, writer);
}

static bool is_nan(const struct cw_field *field, const void *source)
{
    (void)field;
    return isnan(*(const double *)source);
}

const struct cw_type cw_type_number = {read_number, write_number, is_nan, NULL};

static bool is_zero(const struct cw_field *field, const void *source)
{
    (void)field;
    return *(const double *)source == 0;
}

const struct cw_type cw_type_positive = {read_number, write_number, is_zero, NULL};

static bool read_integer(const struct cw_field *field, const struct cw_place *place, void *target,
                         struct cw_error *error)
{
    double number = 0;
    if (!read_in_range(field, place, true, &number, error))
        return false;
    *(uint32_t *)target = (uint32_t)(int64_t)number;
    return true;
}

static void write_integer(const struct cw_field *field, const void *source,
                          struct cw_writer *writer)
{
    if (field->least < 0)
        write_or_word(field, *(const int32_t *)source, writer);
    else
        write_or_word(field, *(const uint32_t *)source, writer);
}

const struct cw_type cw_type_integer = {.read = read_integer, .write = write_integer};

static bool read_seed(const struct cw_field *field, const struct cw_place *place, void *target,
                      struct cw_error *error)
{
    static const struct cw_field exact_in_a_double = {
        .most = 0x1p53 - 1, .wanted = "a whole number from 0 to 9223372036854775807"};
    (void)field;
    struct numeral numeral = numeral_at(place);
    char *end = NULL;
    uint64_t *seed = target;
    *seed = strtoull(numeral.text, &end, 10);
    if (isdigit((unsigned char)numeral.text[0]) && !*end && *seed <= INT64_MAX)
        return true;
    double number = 0;
    if (!read_in_range(&exact_in_a_double, place, true, &number, error))
        return false;
    *seed = (uint64_t)number;
    return true;
}

static void write_seed(const struct cw_field *field, const void *source, struct cw_writer *writer)
{
    (void)field;
    char digits[24];
    snprintf(digits, sizeof digits, "%" PRIu64, *(const uint64_t *)source);
    cw_writer_literal(writer, digits);
}

const struct cw_type cw_type_seed = {.read = read_seed, .write = write_seed};

static bool read_format(const struct cw_field *field, const struct cw_place *place, void *target,
                        struct cw_error *error)
{
    double format = number_at(place);
    if (format >= 1 && format <= field->most && format == floor(format)) {
        if (target && field->size > 0)
            *(uint32_t *)target = (uint32_t)format;
        return true;
    }
    struct cw_phrase wanted = {0};
    if (field->most == 1)
        cw_phrase_add(&wanted, "1, the format that this version reads");
    else
        cw_phrase_add(&wanted, "1 %s %.0f, the formats that this version reads",
                      field->most == 2 ? "or" : "to", field->most);
    return cw_place_expect(place, error, wanted.text);
}

static void write_format(const struct cw_field *field, const void *source, struct cw_writer *writer)
{
    writer->format = field->size > 0 ? CW_MAX(*(const uint32_t *)source, 1) : (uint32_t)field->most;
    cw_writer_number(writer, writer->format);
}

uint32_t cw_place_format(const struct cw_place *place)
{
    struct cw_place root = cw_place_root(place->document, NULL);
    struct cw_place format = cw_place_key(&root, "format");
    return cw_place_is_given(&format) ? (uint32_t)number_at(&format) : 1;
}

const struct cw_type cw_type_format = {.read = read_format, .write = write_format};
