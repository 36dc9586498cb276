// Any bytes as the body of each kind of write. The numbers that come out must be the ones that jansson saw.
#include "http/body.h"

#include <jansson.h>
#include <stdint.h>
#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

static void check_items(const struct body *body, const struct buffer *text) {
    json_t *root = json_loadb(text->data, text->length, JSON_DECODE_INT_AS_REAL, NULL);
    for (const struct body_item *item = body->items; item < body->items + body->count; item++) {
        const json_t *sent = item->point ? json_object_get(json_object_get(root, "values"), item->point)
                                         : json_object_get(root, "value");
        bool is_number = item->value.kind == VALUE_NUMBER;
        if (!sent || json_is_number(sent) != is_number ||
            (is_number && json_number_value(sent) != item->value.number)) {
            abort();
        }
    }
    json_decref(root);
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    struct buffer text = {0};
    buffer_add(&text, bytes, length);
    for (enum body_shape shape = BODY_VALUE; shape <= BODY_CONFIRMATION; shape++) {
        struct body body;
        struct error error = {""};
        if (body_parse(&body, shape, &text, &error) != BODY_OK) {
            if (!*error.text) {
                abort();
            }
        } else if (body.count > 0) {
            check_items(&body, &text);
        }
        body_release(&body);
    }
    buffer_release(&text);
    return 0;
}
