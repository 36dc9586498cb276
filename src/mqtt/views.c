#include "mqtt/views.h"

#include "profile/codec.h"

#include <math.h>
#include <string.h>

static double decimal_number(struct decimal decimal) {
    return (double)decimal.digits / pow(10, decimal.decimals);
}

static int64_t code_of(const struct point *point, const struct value *value) {
    for (size_t i = 0; i < point->label_count; i++) {
        if (strcmp(point->labels[i].name, value->text) == 0) {
            return point->labels[i].code;
        }
    }
    if (value->kind != VALUE_NUMBER || point->is_enum) {
        return llround(value->number);
    }
    return llround((value->number - decimal_number(point->view.offset)) / decimal_number(point->view.scale));
}

void views_init_image(struct image *image, const struct device *device) {
    image_init(image, device->profile);
    for (uint32_t i = 0; i < device->profile->point_count; i++) {
        const struct point *point = &device->profile->points[i];
        struct reading reading;
        device_get_reading(device, i, &reading);
        if (codec_has_code(point) && point->format == FORMAT_NONE && reading.value.kind != VALUE_NULL) {
            codec_put_code(point, code_of(point, &reading.value), image_words(image, i));
            image->known[i] = true;
        }
    }
}

static void mark_tested(const struct condition *condition, bool *flags) {
    for (size_t i = 0; i < condition->count; i++) {
        flags[condition->tests[i].point] = true;
    }
}

bool *views_find_deciders(const struct profile *profile) {
    bool *flags = memory_alloc(profile->point_count, sizeof *flags);
    for (size_t i = 0; i < profile->point_count; i++) {
        const struct point *point = &profile->points[i];
        for (size_t j = 0; j < point->case_count; j++) {
            if (point->cases[j].parts) {
                mark_tested(&point->cases[j].when, flags);
                mark_tested(&point->cases[j].unless, flags);
            }
        }
    }
    return flags;
}
