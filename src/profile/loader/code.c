#include "profile/loader/code.h"

#include "base/suggest.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

bool point_is_time_of_day(const struct point *point) {
    return point->format == FORMAT_MINUTES || point->format == FORMAT_HHMM ||
           point->format == FORMAT_HALF_HOURS;
}

bool point_is_calendar(const struct point *point) {
    return point->format == FORMAT_CLOCK || point->format == FORMAT_DATE;
}

bool point_is_number(const struct point *point) {
    return point->format == FORMAT_NONE && !point->is_enum && point->type != TYPE_STRING &&
           point->type != TYPE_BOOL;
}

struct code_range code_limits(const struct point *point) {
    if (point->type == TYPE_BOOL || table_holds_bits(point->table)) {
        return (struct code_range){0, 1};
    }
    unsigned bits = point->bit_count ? point->bit_count : 16U * point->count;
    if (point->type == TYPE_BCD16 || point->type == TYPE_BCD32) {
        return (struct code_range){0, point->type == TYPE_BCD16 ? 9999 : 99999999};
    }
    bool is_signed = point->type == TYPE_I16 || point->type == TYPE_I32 || point->type == TYPE_I64;
    unsigned magnitude = bits - is_signed;
    int64_t high = magnitude >= 63 ? INT64_MAX : ((int64_t)1 << magnitude) - 1;
    return (struct code_range){is_signed ? -high - 1 : 0, high};
}

// Two small numbers around a separator, the second of at least two digits.
static bool parse_pair(const char *text, char separator, long *first, long *second) {
    char *end = NULL;
    *first = strtol(text, &end, 10);
    if (!isdigit((unsigned char)*text) || *end != separator || !isdigit((unsigned char)end[1])) {
        return false;
    }
    const char *start = end + 1;
    *second = strtol(start, &end, 10);
    return !*end && end - start >= 2 && *first <= UINT8_MAX && *second <= UINT8_MAX;
}

bool code_read_minutes(struct loader *loader, const struct node *node, const char *what, double *minutes) {
    long hour = 0, minute = 0;
    if (!parse_pair(node->text, ':', &hour, &minute) || minute > 59 || hour * 60 + minute > 24 * 60) {
        return loader_fail(loader, node->at, "%s must be a time of day from 00:00 to 24:00, not '%.40s'",
                           what, node->text);
    }
    *minutes = (double)(hour * 60 + minute);
    return true;
}

static double decimal_to_double(struct decimal decimal) {
    return (double)decimal.digits / pow(10, decimal.decimals);
}

// The code as a real number: between two codes if the value is.
static bool read_position(struct loader *loader, const struct point *point, const struct node *node,
                          double *position) {
    double value = 0;
    if (point->format == FORMAT_VERSION) {
        long major = 0, minor = 0;
        if (!parse_pair(node->text, '.', &major, &minor)) {
            return loader_fail(loader, node->at, "%s must be a version such as 1.01, not '%.40s'",
                               point->name, node->text);
        }
        *position = (double)(major * 256 + minor);
    } else if (point_is_time_of_day(point)) {
        if (!code_read_minutes(loader, node, point->name, &value)) {
            return false;
        }
        *position = point->format == FORMAT_HHMM         ? floor(value / 60) * 100 + fmod(value, 60)
                    : point->format == FORMAT_HALF_HOURS ? value / 30
                                                         : value;
    } else {
        if (!read_number(node, point->name, &value, loader->problems)) {
            return false;
        }
        *position = (value - decimal_to_double(point->view.offset)) / decimal_to_double(point->view.scale);
    }
    return true;
}

static bool report_label(struct loader *loader, const struct point *point, const struct node *node) {
    struct suggestion suggestion = {.typed = node->text};
    struct buffer list = {0};
    if (!loader_may_suggest(loader, point->label_count)) {
        return loader_fail(loader, node->at, "%s has no label '%.40s'", point->name, node->text);
    }
    for (size_t i = 0; i < point->label_count; i++) {
        suggestion_offer(&suggestion, point->labels[i].name);
        buffer_print(&list, "%s%s", i ? ", " : "", point->labels[i].name);
    }
    problems_suggest(loader->problems, node->at, suggestion.best, "%s has no label '%.40s', only %s",
                     point->name, node->text, buffer_text(&list));
    buffer_release(&list);
    return false;
}

bool code_read(struct loader *loader, const struct point *point, const struct node *node,
               enum rounding rounding, int64_t *code) {
    if (!loader_spend(loader, point->label_count / 16, node->at)) {
        return false;
    }
    for (size_t i = 0; i < point->label_count; i++) {
        if (strcmp(point->labels[i].name, node->text) == 0) {
            *code = point->labels[i].code;
            return true;
        }
    }
    if (point->label_count > 0 && isalpha((unsigned char)*node->text)) {
        return report_label(loader, point, node);
    }
    if (point->type == TYPE_BOOL) {
        bool truth = strcmp(node->text, "1") == 0;
        bool read =
            truth || strcmp(node->text, "0") == 0 || read_flag(node, point->name, &truth, loader->problems);
        *code = truth;
        return read;
    }
    double position = 0;
    if (!read_position(loader, point, node, &position)) {
        return false;
    }
    bool exact = fabs(position - round(position)) <= 1e-9 + fabs(position) * 1e-14;
    double whole = exact ? round(position) : rounding == ROUND_UP ? ceil(position) : floor(position);
    // Past 2^53 a double no longer tells neighbouring codes apart.
    bool fits = fabs(whole) < 0x1p53;
    *code = fits ? (int64_t)whole : whole < 0 ? INT64_MIN : INT64_MAX;
    struct code_range limits = code_limits(point);
    return rounding != ROUND_NEVER || (exact && fits && *code >= limits.low && *code <= limits.high) ||
           loader_fail(loader, node->at, "%s can never be %.40s; give a value as users see it, after scaling",
                       point->name, node->text);
}
