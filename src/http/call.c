#include "http/call.h"

#include <netdb.h>
#include <stdlib.h>
#include <string.h>

void call_release(struct call *call) {
    if (call->release) {
        call->release(call->context);
    }
    buffer_release(&call->body);
    buffer_release(&call->headers);
    free(call->names_text);
    *call = (struct call){0};
}

const char *call_header(const struct call *call, const char *name) {
    return MHD_lookup_connection_value(call->connection, MHD_HEADER_KIND, name);
}

const char *call_parameter(const struct call *call, const char *name) {
    const char *value = NULL;
    if (!MHD_lookup_connection_value_n(call->connection, MHD_GET_ARGUMENT_KIND, name, strlen(name), &value,
                                       NULL)) {
        return NULL;
    }
    return value ? value : "";
}

bool call_has_parameters(const struct call *call) {
    return MHD_get_connection_values(call->connection, MHD_GET_ARGUMENT_KIND, NULL, NULL) > 0;
}

void call_describe_client(const struct call *call, char *out, size_t size) {
    struct sockaddr_storage peer;
    socklen_t length = sizeof(peer);
    char host[NI_MAXHOST];
    bool known =
        getpeername(call->socket, (struct sockaddr *)&peer, &length) == 0 &&
        getnameinfo((struct sockaddr *)&peer, length, host, sizeof(host), NULL, 0, NI_NUMERICHOST) == 0;
    text_print(out, size, "http %s", known ? host : "(gone)");
}

void call_add_header(struct call *call, const char *name, const char *value) {
    buffer_add(&call->headers, name, strlen(name) + 1);
    buffer_add(&call->headers, value, strlen(value) + 1);
}

static void add_headers(const struct call *call, struct MHD_Response *response) {
    for (size_t at = 0; at < call->headers.length;) {
        const char *name = call->headers.data + at;
        const char *value = name + strlen(name) + 1;
        MHD_add_response_header(response, name, value);
        at += strlen(name) + strlen(value) + 2;
    }
    MHD_add_response_header(response, "Cache-Control", "no-store");
    if (call->cors_origin) {
        MHD_add_response_header(response, "Access-Control-Allow-Origin", call->cors_origin);
        MHD_add_response_header(response, "Access-Control-Expose-Headers", "Retry-After");
        MHD_add_response_header(response, "Vary", "Origin");
    }
}

void call_answer_with(struct call *call, unsigned status, const char *media_type,
                      struct MHD_Response *response) {
    if (!response) {
        return;
    }
    if (media_type) {
        MHD_add_response_header(response, "Content-Type", media_type);
    }
    add_headers(call, response);
    call->answered = MHD_queue_response(call->connection, status, response) == MHD_YES;
    MHD_destroy_response(response);
}

void call_answer(struct call *call, unsigned status, const char *media_type, struct buffer *body) {
    call_answer_with(call, status, media_type,
                     MHD_create_response_from_buffer(body->length, body->data, MHD_RESPMEM_MUST_FREE));
    *body = (struct buffer){0};
}

void call_answer_json(struct call *call, struct buffer *json) {
    buffer_add(json, "\n", 1);
    call_answer(call, MHD_HTTP_OK, MEDIA_JSON, json);
}

void call_suspend(struct call *call, void (*resume)(struct call *call)) {
    call->resume = resume;
    call->waiter.connection = call->connection;
    waiting_add(&call->service->waiting, &call->waiter);
}

void call_wake(struct call *call) {
    waiting_wake(&call->service->waiting, &call->waiter);
}
