#include "profile/loader/format.h"

#include "profile/loader/code.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum {
    PATTERN_LIMIT = 200,
    FIELD_LIMIT = 7,
};

// The fields that say the same thing in another way count as one.
static enum calendar_field field_kind(enum calendar_field field) {
    bool is_variant = field == FIELD_YEAR2 || field == FIELD_MONTH0 || field == FIELD_WEEKDAY_SUNDAY0;
    return is_variant ? field - 1 : field;
}

static void check_fields(struct loader *loader, struct position at, enum format format, unsigned kinds) {
    const unsigned date = 1U << FIELD_YEAR | 1U << FIELD_MONTH | 1U << FIELD_DAY;
    const unsigned time = 1U << FIELD_HOUR | 1U << FIELD_MINUTE;
    if (format == FORMAT_CLOCK && (kinds & (date | time)) != (date | time)) {
        problems_add(loader->problems, at, "a clock needs the fields year, month, day, hour and minute");
    } else if (format == FORMAT_DATE && (kinds & (date | time | 1U << FIELD_SECOND)) != date) {
        problems_add(loader->problems, at,
                     "a date needs the fields year, month and day, and has no time of day");
    }
}

static void read_fields(struct loader *loader, const struct draft *draft, struct point *point) {
    const struct node *list = draft_get(draft, "fields");
    if (!list) {
        problems_add(loader->problems, draft_at(draft, "format"),
                     "a %s needs fields, one a register, such as [year, month, day]",
                     format_names[point->format]);
        return;
    }
    if (!read_list(list, "fields", loader->problems)) {
        return;
    }
    enum calendar_field fields[FIELD_LIMIT];
    unsigned kinds = 0;
    for (size_t i = 0; i < list->count; i++) {
        int field = 0;
        if (!read_choice(list->items[i], "a field", field_names, &field, loader->problems)) {
            return;
        }
        if (kinds & 1U << field_kind(field)) {
            problems_add(loader->problems, list->items[i]->at, "%s repeats an earlier field; keep one",
                         field_names[field]);
            return;
        }
        kinds |= 1U << field_kind(field);
        fields[i] = field;
    }
    check_fields(loader, list->at, point->format, kinds);
    point->fields = loader_keep(loader, fields, list->count, sizeof(*fields));
    point->count = list->count ? (uint16_t)list->count : 1;
}

static const char *skip_any(const char *text, const char *const *words) {
    for (; *words; words++) {
        if (strncmp(text, *words, strlen(*words)) == 0) {
            return text + strlen(*words);
        }
    }
    return text;
}

// The end of the placeholder at `text`, or NULL if it is none.
static const char *parse_placeholder(const char *text, unsigned long *index) {
    static const char *const bytes[] = {".high", ".low", NULL};
    static const char *const widths[] = {":02", ":03", ":04", ":05", NULL};
    static const char *const styles[] = {":hex", ":char", NULL};
    char *digits_end = NULL;
    if (text[0] != '{' || !isdigit((unsigned char)text[1])) {
        return NULL;
    }
    *index = strtoul(text + 1, &digits_end, 10);
    const char *end = skip_any(skip_any(skip_any(digits_end, bytes), widths), styles);
    return *end == '}' && *index < POINT_REGISTER_LIMIT ? end + 1 : NULL;
}

static void read_pattern(struct loader *loader, const struct draft *draft, struct point *point) {
    const struct node *node = draft_get(draft, "pattern");
    if (!node || node->kind != NODE_SCALAR || !strchr(node->text, '{') ||
        strlen(node->text) > PATTERN_LIMIT) {
        problems_add(
            loader->problems, draft_at(draft, "pattern"),
            "pattern must be quoted text of at most %d bytes that shows a register, such as \"v{0}.{1}\"",
            PATTERN_LIMIT);
        return;
    }
    point->pattern = loader_keep_text(loader, node->text);
    for (const char *next = strpbrk(node->text, "{}"); next; next = strpbrk(next, "{}")) {
        unsigned long index = 0;
        const char *end = parse_placeholder(next, &index);
        if (!end) {
            problems_add(loader->problems, node->at,
                         "the pattern is wrong at '%.20s'; write a register as in {0}, {0.high:char}, "
                         "{0.low:02} or {0:04:hex}",
                         next);
            return;
        }
        point->count = index < point->count ? point->count : (uint16_t)(index + 1);
        next = end;
    }
}

void format_read(struct loader *loader, struct draft *draft, struct point *point) {
    size_t before = loader->problems->count;
    point->format = loader_choice(loader, draft->keys, "format", format_names,
                                  draft_get(draft, "pattern") ? FORMAT_PATTERN : FORMAT_NONE);
    if (loader->problems->count > before) {
        return;
    }
    bool takes_bcd = point->format == FORMAT_HHMM;
    if (point->format != FORMAT_NONE && point->type != TYPE_U16 &&
        !(takes_bcd && point->type == TYPE_BCD16) &&
        !(point_is_time_of_day(point) && point->type == TYPE_I16)) {
        draft_exclude(loader, draft, "type", "does not suit this format, which is made of u16; remove it");
        point->type = TYPE_U16;
        point->count = 1;
    }
    if (point_is_calendar(point)) {
        read_fields(loader, draft, point);
    } else {
        draft_exclude(loader, draft, "fields", "needs format: clock or format: date");
    }
    if (point->format == FORMAT_PATTERN) {
        read_pattern(loader, draft, point);
    } else {
        draft_exclude(loader, draft, "pattern", "cannot stand beside a format; keep one");
    }
    if (point->format == FORMAT_IPV4) {
        point->count = 4;
    }
}
