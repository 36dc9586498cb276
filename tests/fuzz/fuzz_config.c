// Any bytes as a configuration: either it loads and is consistent, or there is a message.
#include "config/config.h"

#include <assert.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check(const struct config *config) {
    size_t on_buses = 0;
    for (size_t i = 0; i < config->bus_count; i++) {
        on_buses += config->buses[i].device_count;
    }
    assert(on_buses == config->device_count);
    for (size_t i = 0; i < config->device_count; i++) {
        const struct device_config *device = &config->devices[i];
        assert(device->bus && device->timeout > 0 && device->line.baud > 0);
        for (size_t j = 0; j < device->profile->point_count; j++) {
            const struct point *point = &device->profile->points[j];
            assert(!device->points[j].writable || point->access != ACCESS_RO);
            assert(!point->read_clears || (device->points[j].period == NEVER && !device->points[j].once));
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    struct problems problems = {0};
    struct config *config = config_parse("/nonexistent/modgate.yaml", data, size, &problems);
    assert(!config == (problems.text.length > 0));
    if (config) {
        check(config);
    }
    config_release(config);
    problems_release(&problems);
    return 0;
}
