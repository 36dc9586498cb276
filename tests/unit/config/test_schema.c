// The JSON Schema and the man page know the keys that the loader takes.
#include "base/file.h"
#include "config/devices.h"
#include "config/history_section.h"
#include "config/http_section.h"
#include "config/mqtt_section.h"
#include "config/proxy_section.h"
#include "fixture.h"

#include <jansson.h>
#include <stdlib.h>

static const struct {
    const char *path; // in the schema
    const char *const *keys;
} maps[] = {
    {"properties", config_keys},
    {"properties/http/properties", http_section_keys},
    {"properties/http/properties/tls/properties", http_tls_keys},
    {"properties/mqtt/properties", mqtt_section_keys},
    {"properties/mqtt/properties/tls/properties", mqtt_tls_keys},
    {"properties/modbus_server/properties", proxy_section_keys},
    {"properties/history/properties", history_section_keys},
    {"definitions/bus/properties", bus_keys},
    {"definitions/device/properties", device_keys},
    {"definitions/device/properties/write_budget/anyOf/0/properties", write_budget_keys},
};

static json_t *follow(json_t *json, const char *path) {
    char copy[100];
    text_print(copy, sizeof(copy), "%s", path);
    for (char *rest = copy; rest;) {
        const char *step = strsep(&rest, "/");
        json =
            json_is_array(json) ? json_array_get(json, strtoul(step, NULL, 10)) : json_object_get(json, step);
    }
    return json;
}

static void the_schema_has_the_same_keys(void **state) {
    (void)state;
    json_t *schema =
        json_load_file(SOURCE_ROOT "/etc/schemas/modgate.schema.json", JSON_REJECT_DUPLICATES, NULL);
    for (size_t i = 0; i < LENGTH(maps); i++) {
        json_t *properties = follow(schema, maps[i].path);
        size_t count = 0;
        for (; maps[i].keys[count]; count++) {
            if (!json_object_get(properties, maps[i].keys[count])) {
                fail_msg("%s lacks %s", maps[i].path, maps[i].keys[count]);
            }
        }
        assert_int_equal(json_object_size(properties), count);
    }
    json_decref(schema);
}

static void the_man_page_names_every_key(void **state) {
    (void)state;
    struct buffer page = {0};
    struct error error;
    assert_true(file_read(SOURCE_ROOT "/man/modgate.yaml.5.scd", 1 << 20, &page, &error));
    for (size_t i = 0; i < LENGTH(maps); i++) {
        for (const char *const *key = maps[i].keys; *key; key++) {
            char bold[80], heading[80];
            text_print(bold, sizeof(bold), "*%s*", *key);
            text_print(heading, sizeof(heading), "## %s\n", *key);
            if (!strstr(page.data, bold) && !strstr(page.data, heading)) {
                fail_msg("the man page lacks %s", *key);
            }
        }
    }
    buffer_release(&page);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_schema_has_the_same_keys),
        cmocka_unit_test(the_man_page_names_every_key),
    };
    return cmocka_run_group_tests(tests, site_create, site_destroy);
}
