#include "http/routes.h"

#include "http/api/buses.h"
#include "http/api/devices.h"
#include "http/api/events.h"
#include "http/api/metrics.h"
#include "http/api/profiles.h"
#include "http/api/scan.h"
#include "http/api/trace.h"
#include "http/api/trends.h"
#include "http/api/writes.h"
#include "http/files.h"
#include "http/problem.h"

#include <string.h>

struct route {
    const char *method;
    const char *path; // a star matches one segment, which the handler finds in `call->names`
    enum permission permission;
    void (*handle)(struct call *call);
};

// Each of these is described in openapi.json; a test compares the two. The most frequent stands first.
static const struct route routes[] = {
    {"GET", "/api/v1/devices/*/points/*", PERMIT_READERS, devices_get_point},
    {"PUT", "/api/v1/devices/*/points/*", PERMIT_TOKEN, writes_put_point},
    {"GET", "/api/v1/devices/*/points/*/history", PERMIT_READERS, trends_get},
    {"GET", "/api/v1/devices/*", PERMIT_READERS, devices_get_one},
    {"PATCH", "/api/v1/devices/*", PERMIT_TOKEN, writes_patch_device},
    {"POST", "/api/v1/devices/*/unlock/reset", PERMIT_TOKEN, writes_reset_unlock},
    {"GET", "/api/v1/devices", PERMIT_READERS, devices_get_all},
    {"GET", "/api/v1/health", PERMIT_READERS, devices_get_health},
    {"GET", "/api/v1/profiles", PERMIT_READERS, profiles_get_all},
    {"GET", "/api/v1/profiles/*", PERMIT_READERS, profiles_get_one},
    {"GET", "/api/v1/buses", PERMIT_READERS, buses_get_all},
    {"POST", "/api/v1/buses/*/scan", PERMIT_TOKEN, scan_post},
    {"GET", "/api/v1/buses/*/trace", PERMIT_TOKEN, trace_get},
    {"GET", "/api/v1/events", PERMIT_READERS, events_get},
    {"GET", "/api/v1/openapi.json", PERMIT_READERS, files_get_openapi},
    {"GET", "/metrics", PERMIT_READERS, metrics_get},
};

// Open to anyone, as it is the page that asks for the token.
static const struct route page_route = {"GET", NULL, PERMIT_ANYONE, files_get_page};

static bool path_matches(const char *pattern, const char *path) {
    for (; *pattern; pattern++) {
        size_t length = *pattern == '*' ? strcspn(path, "/") : *pattern == *path;
        if (length == 0) {
            return false;
        }
        path += length;
    }
    return !*path;
}

static void take_names(struct call *call, const char *pattern) {
    char *at = call->names_text = text_copy(call->path);
    for (size_t count = 0; *pattern && count < CALL_NAME_LIMIT; pattern++) {
        if (*pattern == '*') {
            call->names[count++] = at;
            at += strcspn(at, "/");
            *at = '\0';
        } else {
            at++;
        }
    }
}

static const struct route *route_find(const char *method, const char *path) {
    method = strcmp(method, "HEAD") == 0 ? "GET" : method;
    for (size_t i = 0; i < LENGTH(routes); i++) {
        if (strcmp(routes[i].method, method) == 0 && path_matches(routes[i].path, path)) {
            return &routes[i];
        }
    }
    return strcmp(method, page_route.method) == 0 && files_has_page(path) ? &page_route : NULL;
}

static void list_methods(const char *path, struct buffer *list) {
    static const char *const methods[] = {"GET", "HEAD", "PUT", "PATCH", "POST", "DELETE"};
    for (size_t i = 0; i < LENGTH(methods); i++) {
        if (route_find(methods[i], path)) {
            buffer_print(list, "%s%s", list->length ? ", " : "", methods[i]);
        }
    }
}

static void answer_options(struct call *call, const char *methods) {
    if (call->cors_origin) {
        call_add_header(call, "Access-Control-Allow-Methods", methods);
        call_add_header(call, "Access-Control-Allow-Headers", "Authorization, Content-Type");
        call_add_header(call, "Access-Control-Max-Age", "600");
    }
    call_answer(call, MHD_HTTP_NO_CONTENT, NULL, &(struct buffer){0});
}

static void answer_unrouted(struct call *call) {
    struct buffer methods = {0};
    list_methods(call->path, &methods);
    if (methods.length == 0) {
        problem_answer(call, PROBLEM_NOT_FOUND,
                       "there is no route %.200s; /api/v1/openapi.json lists them all", call->path);
        return;
    }
    call_add_header(call, "Allow", methods.data);
    if (strcmp(call->method, "OPTIONS") == 0) {
        answer_options(call, methods.data);
    } else {
        problem_answer(call, PROBLEM_METHOD_NOT_ALLOWED, "this route takes only %s", methods.data);
    }
    buffer_release(&methods);
}

void routes_dispatch(const struct guard *guard, struct call *call) {
    if (!guard_check_origin(guard, call)) {
        return;
    }
    const struct route *route = route_find(call->method, call->path);
    if (!route) {
        answer_unrouted(call);
    } else if (guard_check_permission(guard, call, route->permission)) {
        if (route->path) {
            take_names(call, route->path);
        }
        route->handle(call);
    }
}
