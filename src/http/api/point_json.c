#include "http/api/point_json.h"

#include "http/json.h"
#include "profile/codec.h"
#include "profile/rules.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static bool is_time_of_day(const struct point *point) {
    return point->format == FORMAT_MINUTES || point->format == FORMAT_HHMM ||
           point->format == FORMAT_HALF_HOURS;
}

static bool is_number(const struct point *point) {
    return point->format == FORMAT_NONE && !point->is_enum && !point->is_trigger &&
           point->type != TYPE_BOOL && point->type != TYPE_STRING;
}

static const char *kind_of(const struct point *point) {
    if (point->is_trigger) {
        return "trigger";
    }
    if (point->is_enum) {
        return "enum";
    }
    if (point->format == FORMAT_CLOCK || point->format == FORMAT_DATE) {
        return format_names[point->format];
    }
    if (is_time_of_day(point)) {
        return "time";
    }
    if (is_number(point)) {
        return "number";
    }
    return point->type == TYPE_BOOL ? "boolean" : "text";
}

static void put_place(struct buffer *json, const struct point *point) {
    json_put_text(json, "table", table_names[point->table]);
    json_put_count(json, "address", point->address);
    json_put_count(json, "count", point->count);
    json_put_text(json, "type", type_names[point->type]);
    if (point->order != ORDER_ABCD) {
        json_put_text(json, "order", order_names[point->order]);
    }
    if (point->bit_count == 1 && !table_holds_bits(point->table)) {
        json_put_count(json, "bits", point->first_bit);
    } else if (point->bit_count > 1) {
        json_put_key(json, "bits");
        buffer_print(json, "\"%d-%d\"", point->first_bit, point->first_bit + point->bit_count - 1);
    }
}

static void put_limit(struct buffer *json, const char *key, const struct point *point, double limit) {
    if (is_time_of_day(point) && !isnan(limit)) {
        json_put_key(json, key);
        buffer_print(json, "\"%02d:%02d\"", (int)limit / 60, (int)limit % 60);
    } else {
        json_put_number(json, key, limit);
    }
}

static void put_limits(struct buffer *json, const struct point *point, const struct view *view) {
    put_limit(json, "min", point, view->min);
    put_limit(json, "max", point, view->max);
    if (point->access != ACCESS_RO && (is_number(point) || is_time_of_day(point))) {
        double step = codec_limits(point, view).step;
        json_put_number(json, "step", step > 0 ? step : NAN);
    }
}

static bool tests_equal(const struct test *a, const struct test *b) {
    const struct matcher *x = &a->matcher, *y = &b->matcher;
    return a->point == b->point && x->negated == y->negated && x->count == y->count &&
           (x->count == 0 || memcmp(x->ranges, y->ranges, x->count * sizeof(*x->ranges)) == 0);
}

static bool conditions_equal(const struct condition *a, const struct condition *b) {
    bool equal = a->count == b->count;
    for (size_t i = 0; equal && i < a->count; i++) {
        equal = tests_equal(&a->tests[i], &b->tests[i]);
    }
    return equal;
}

// The unit may come from a template's case and the limits from the point's own, under the same condition.
static struct view view_under(const struct point *point, const struct point_case *chosen) {
    struct view view = point->view;
    for (const struct point_case *other = point->cases; other < point->cases + point->case_count; other++) {
        if (conditions_equal(&other->when, &chosen->when) &&
            conditions_equal(&other->unless, &chosen->unless)) {
            view.scale = other->parts & VIEW_SCALE ? other->view.scale : view.scale;
            view.min = other->parts & VIEW_MIN ? other->view.min : view.min;
            view.max = other->parts & VIEW_MAX ? other->view.max : view.max;
            view.step = other->parts & VIEW_STEP ? other->view.step : view.step;
        }
    }
    return view;
}

static const char *unit_of(const struct point_case *point_case) {
    return point_case->parts & VIEW_UNIT ? point_case->view.unit : NULL;
}

static bool brings_new_unit(const struct point *point, size_t index) {
    const char *unit = unit_of(&point->cases[index]);
    for (size_t i = 0; unit && i < index; i++) {
        if (unit_of(&point->cases[i]) && strcmp(unit_of(&point->cases[i]), unit) == 0) {
            return false;
        }
    }
    return unit != NULL;
}

static void put_limits_by_unit(struct buffer *json, const struct point *point) {
    size_t count = 0;
    for (size_t i = 0; i < point->case_count; i++) {
        if (brings_new_unit(point, i)) {
            if (count++ == 0) {
                json_open_object(json, "limits_by_unit");
            }
            struct view view = view_under(point, &point->cases[i]);
            json_open_object(json, point->cases[i].view.unit);
            put_limits(json, point, &view);
            json_close_object(json);
        }
    }
    if (count > 0) {
        json_close_object(json);
    }
}

// As a reading shows it: a label of digits alone is a number.
static void put_label(struct buffer *json, const char *key, const char *name) {
    if (strspn(name, "0123456789") == strlen(name) && (name[0] != '0' || !name[1])) {
        json_put_key(json, key);
        buffer_add_text(json, name);
    } else {
        json_put_text(json, key, name);
    }
}

static void put_labels(struct buffer *json, const struct point *point) {
    json_open_object(json, point->is_enum ? "enum" : "labels");
    for (size_t i = 0; i < point->label_count; i++) {
        char code[24];
        text_print(code, sizeof(code), "%" PRId64, point->labels[i].code);
        put_label(json, code, point->labels[i].name);
    }
    json_close_object(json);
}

static void put_choices(struct buffer *json, const struct point *point) {
    json_open_array(json, "choices");
    for (size_t i = 0; i < point->label_count; i++) {
        if (rules_ever_writable(point, point->labels[i].code)) {
            put_label(json, NULL, point->labels[i].name);
        }
    }
    json_close_array(json);
}

static void put_writing(struct buffer *json, const struct profile *profile, const struct point *point) {
    if (point->label_count > 0) {
        put_choices(json, point);
    }
    json_put_optional(json, "confirm", point->confirm);
    json_put_boolean(json, "trigger", point->is_trigger);
    json_put_boolean(json, "volatile", point->is_volatile);
    json_put_boolean(json, "backup", point->backup);
    json_put_text(json, "write_group", profile->points[point->rule_set].name);
}

static void put_dependencies(struct buffer *json, const struct profile *profile, const struct point *point) {
    json_open_array(json, "depends_on");
    for (size_t i = 0; i < point->read_needs.count; i++) {
        json_put_text(json, NULL, profile->points[point->read_needs.items[i]].name);
    }
    json_close_array(json);
}

static void put_meaning(struct buffer *json, const struct point *point) {
    json_put_text(json, "kind", kind_of(point));
    json_put_optional(json, "format", point->format == FORMAT_NONE ? NULL : format_names[point->format]);
    json_put_optional(json, "unit", point->view.unit);
    json_put_optional(json, "class", point->class);
    if (point->counter) {
        json_put_boolean(json, "counter", true);
    }
    put_limits(json, point, &point->view);
    put_limits_by_unit(json, point);
    if (point->label_count > 0) {
        put_labels(json, point);
    }
}

void point_json_put(struct buffer *json, const struct profile *profile, const struct point *point) {
    json_open_object(json, point->name);
    json_put_text(json, "title", point->title);
    json_put_optional(json, "description", point->description);
    json_put_text(json, "group", point->group);
    json_put_text(json, "level", level_names[point->level]);
    put_place(json, point);
    put_meaning(json, point);
    json_put_text(json, "access", access_names[point->access]);
    json_put_text(json, "poll", poll_names[point->poll]);
    if (point->read_clears) {
        json_put_boolean(json, "read_clears", true);
    }
    if (point->read_needs.count > 0) {
        put_dependencies(json, profile, point);
    }
    if (point->access != ACCESS_RO) {
        put_writing(json, profile, point);
    }
    json_close_object(json);
}
