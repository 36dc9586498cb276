// libmosquitto, loaded only when MQTT is configured: the OpenSSL behind it takes 2 MiB even if it is never
// called.
#pragma once

#include "base/error.h"

#include <mosquitto.h>

// clang-format off
#define LIBRARY_FUNCTIONS(X) \
    X(connack_string) X(connect_bind_async) X(connect_callback_set) X(destroy) X(disconnect) \
    X(disconnect_callback_set) X(int_option) X(lib_cleanup) X(lib_init) X(log_callback_set) X(loop_misc) \
    X(loop_read) X(loop_write) X(message_callback_set) X(new) X(publish) X(publish_v5_callback_set) \
    X(reason_string) X(socket) X(strerror) X(subscribe_callback_set) X(subscribe_v5) X(tls_set) \
    X(unsubscribe) X(username_pw_set) X(validate_utf8) X(want_write) X(will_set)
// clang-format on

// `mosquitto.publish` is mosquitto_publish(), and so on.
extern struct library {
#define DECLARE(name) __typeof__(mosquitto_##name) *(name);
    LIBRARY_FUNCTIONS(DECLARE)
#undef DECLARE
} mosquitto;

// For the main thread. Once loaded, it stays.
bool library_load(struct error *error);
