#include "profile/loader/view.h"

#include "profile/codec.h"
#include "profile/loader/code.h"
#include "profile/loader/tree.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    DECIMALS_LIMIT = 12
};
#define DIGITS_LIMIT 1e12

const char *const view_keys[] = {"unit", "scale", "offset", "decimals", "min", "max", "step", "fault", NULL};

struct view view_plain(void) {
    return (struct view){.scale = {1, 0}, .min = NAN, .max = NAN, .step = NAN};
}

const char *view_objection(const struct point *point, const char *key) {
    if (strcmp(key, "fault") == 0) {
        return point->count > 4 || point->type == TYPE_STRING || table_holds_bits(point->table)
                   ? "needs a number in one to four registers; use a case with faulty: true"
                   : NULL;
    }
    bool is_limit = strcmp(key, "min") == 0 || strcmp(key, "max") == 0;
    if (point_is_number(point) || strcmp(key, "unit") == 0 ||
        (point_is_time_of_day(point) && (is_limit || strcmp(key, "step") == 0)) ||
        (point_is_calendar(point) && is_limit)) {
        return NULL;
    }
    return point->is_enum ? "does not suit an enum; remove it, or use labels for a number with special codes"
                          : "needs a number, which this point is not; remove it";
}

static bool read_decimal(struct loader *loader, const struct node *map, const char *key,
                         struct decimal *out) {
    const struct node *node = node_get(map, key);
    double value = 0, power = 1;
    if (!read_number(node, key, &value, loader->problems)) {
        return false;
    }
    for (unsigned decimals = 0; decimals <= DECIMALS_LIMIT && fabs(value * power) < DIGITS_LIMIT;
         decimals++) {
        double digits = round(value * power);
        if (digits / power == value) {
            *out = (struct decimal){(int64_t)digits, (uint8_t)decimals};
            return true;
        }
        power *= 10;
    }
    return loader_fail(loader, node->at, "%s has more than %d digits or decimals; round it", key,
                       DECIMALS_LIMIT);
}

static unsigned read_scaling(struct loader *loader, const struct node *map, bool keeps_decimals,
                             struct view *view) {
    unsigned parts = read_decimal(loader, map, "scale", &view->scale) ? VIEW_SCALE : 0;
    if (view->scale.digits == 0) {
        problems_add(loader->problems, node_get(map, "scale")->at,
                     "scale cannot be 0; remove it for a scale of 1");
        view->scale.digits = 1;
    }
    parts |= read_decimal(loader, map, "offset", &view->offset) ? VIEW_OFFSET : 0;
    int natural = view->scale.decimals > view->offset.decimals ? view->scale.decimals : view->offset.decimals;
    int decimals = loader_integer(loader, map, "decimals", 0, DECIMALS_LIMIT,
                                  keeps_decimals || !parts ? view->decimals : natural);
    parts |= decimals != view->decimals ? VIEW_SCALE : 0;
    view->decimals = (uint8_t)decimals;
    return parts;
}

static bool read_limit(struct loader *loader, const struct node *map, const char *key,
                       const struct point *point, double *limit) {
    const struct node *node = node_get(map, key);
    if (node && point_is_time_of_day(point)) {
        return code_read_minutes(loader, node, key, limit);
    }
    if (point_is_calendar(point)) {
        int64_t year = 0;
        bool read = read_integer(node, key, 1970, 9999, &year, loader->problems);
        *limit = read ? (double)year : *limit;
        return read;
    }
    return read_number(node, key, limit, loader->problems);
}

// A limit past the type's end is let be, unless it leaves nothing or shows that the sign was forgotten.
static void check_reach(struct loader *loader, const struct node *map, const struct point *point,
                        const struct view *view) {
    struct view whole = *view;
    whole.min = whole.max = NAN;
    struct limits reach = codec_limits(point, &whole);
    bool lacks_sign = view->min < 0 && reach.min == 0;
    const struct node *limit = node_get(map, view->max < reach.min ? "max" : "min");
    if (limit && (lacks_sign || view->min > reach.max || view->max < reach.min)) {
        problems_add(loader->problems, limit->at, "%s holds only %.10g to %.10g; %s", point->name, reach.min,
                     reach.max,
                     lacks_sign ? "negative values need a signed type such as i16"
                                : "give limits as users see them, after scaling");
    }
}

static unsigned read_limits(struct loader *loader, const struct node *map, const struct point *point,
                            struct view *view) {
    unsigned parts = read_limit(loader, map, "min", point, &view->min) ? VIEW_MIN : 0;
    parts |= read_limit(loader, map, "max", point, &view->max) ? VIEW_MAX : 0;
    if (parts && view->min > view->max) {
        problems_add(loader->problems, node_get(map, parts & VIEW_MIN ? "min" : "max")->at,
                     "min (%g) is above max (%g), so no value is allowed; correct one of them", view->min,
                     view->max);
    }
    if (parts && point_is_number(point)) {
        check_reach(loader, map, point, view);
    }
    if (read_number(node_get(map, "step"), "step", &view->step, loader->problems)) {
        parts |= VIEW_STEP;
        if (view->step <= 0) {
            problems_add(loader->problems, node_get(map, "step")->at, "step must be above 0");
        }
    }
    return parts;
}

// strtoull, because a pattern of 64 bits does not fit the signed integers of other keys.
static bool read_fault(struct loader *loader, const struct node *node, unsigned bits, uint64_t *fault) {
    uint64_t mask = UINT64_MAX >> (64 - bits);
    bool negative = *node->text == '-';
    const char *digits = node->text + negative;
    char *end = NULL;
    errno = 0;
    uint64_t magnitude = strtoull(digits, &end, strncasecmp(digits, "0x", 2) == 0 ? 16 : 10);
    *fault = (negative ? 0 - magnitude : magnitude) & mask;
    return (isdigit((unsigned char)*digits) && !*end && errno == 0 &&
            magnitude <= (negative ? mask / 2 + 1 : mask)) ||
           loader_fail(loader, node->at,
                       "a fault must be a raw whole number of %u bits, before scaling, not '%.40s'", bits,
                       node->text);
}

static void read_faults(struct loader *loader, const struct node *list, const struct point *point,
                        struct view *view) {
    view->fault_count = tree_item_count(list);
    uint64_t *faults = arena_alloc(&loader->scratch, view->fault_count, sizeof(*faults));
    for (size_t i = 0; i < view->fault_count; i++) {
        read_fault(loader, tree_item(list, i), point->bit_count ? point->bit_count : 16U * point->count,
                   &faults[i]);
    }
    view->faults = loader_keep(loader, faults, view->fault_count, sizeof(*faults));
}

unsigned view_read(struct loader *loader, const struct node *map, const struct point *point,
                   bool keeps_decimals, struct view *view) {
    unsigned parts = read_scaling(loader, map, keeps_decimals, view) | read_limits(loader, map, point, view);
    if (node_get(map, "unit")) {
        const char *unit = loader_text(loader, map, "unit", "");
        view->unit = *unit ? unit : NULL;
        parts |= VIEW_UNIT;
    }
    if (node_get(map, "fault") && !view_objection(point, "fault")) {
        read_faults(loader, node_get(map, "fault"), point, view);
        parts |= VIEW_FAULTS;
    }
    return parts;
}
