#include "mqtt/library.h"

#include <dlfcn.h>

struct library mosquitto;

static void *find(void *handle, const char *name, const char **missing) {
    void *function = dlsym(handle, name);
    *missing = function ? *missing : name;
    return function;
}

bool library_load(struct error *error) {
    static bool loaded;
    if (loaded) {
        return true;
    }
    void *handle = dlopen("libmosquitto.so.1", RTLD_NOW);
    if (!handle) {
        return error_set(error, "cannot start MQTT: %s; install libmosquitto", dlerror());
    }
    const char *missing = NULL;
#define FIND(name) mosquitto.name = find(handle, "mosquitto_" #name, &missing);
    LIBRARY_FUNCTIONS(FIND)
    if (missing) {
        dlclose(handle);
        return error_set(error, "cannot start MQTT: libmosquitto lacks %s; install version 1.6 or later",
                         missing);
    }
    loaded = true;
    return true;
}
