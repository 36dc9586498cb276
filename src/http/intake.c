#include "http/intake.h"

#include "http/problem.h"
#include "http/routes.h"

#include <stdlib.h>
#include <string.h>

enum {
    BODY_LIMIT = 64 * 1024,
    // Up to here a body over the limit is read and dropped: many clients see no answer until they have sent
    // all.
    DRAIN_LIMIT = 16 * 1024 * 1024,
};

static void refuse_body(struct call *call) {
    problem_answer(call, PROBLEM_TOO_LARGE,
                   "the body is over the limit of %d KiB; send fewer values at a time", BODY_LIMIT / 1024);
}

static void refuse_connection(struct call *call) {
    call_add_header(call, "Connection", "close");
    call_add_header(call, "Retry-After", "1");
    problem_answer(call, PROBLEM_UNAVAILABLE, "the limit of %d HTTP connections is reached; close some first",
                   CLIENT_LIMIT);
}

// An answer at this stage closes the connection, so all that can wait is left for later.
static void take_head(struct call *call) {
    const char *length = call_header(call, "Content-Length");
    if (length && strtoull(length, NULL, 10) > (call_header(call, "Expect") ? BODY_LIMIT : DRAIN_LIMIT)) {
        refuse_body(call);
    }
}

static bool take_body(struct call *call, const char *bytes, size_t length) {
    call->received += length;
    if (call->received <= BODY_LIMIT) {
        buffer_add(&call->body, bytes, length);
    }
    return call->received <= DRAIN_LIMIT;
}

static void take_request(struct intake *intake, struct client *client) {
    struct call *call = &client->call;
    void (*resume)(struct call *) = call->resume;
    call->resume = NULL;
    if (resume) {
        resume(call);
    } else if (!clients_admit(&intake->clients, client)) {
        refuse_connection(call);
    } else if (intake->service.stopping) {
        call_add_header(call, "Connection", "close");
        problem_answer(call, PROBLEM_UNAVAILABLE, "the server is stopping; try again shortly");
    } else if (call->received > BODY_LIMIT) {
        refuse_body(call);
    } else {
        routes_dispatch(&intake->guard, call);
    }
    client_note_handled(client, intake->now);
}

static enum MHD_Result on_request(void *context, struct MHD_Connection *connection, const char *path,
                                  const char *method, const char *version, const char *bytes, size_t *length,
                                  void **slot) {
    (void)version;
    struct intake *intake = context;
    struct client *client = *slot;
    if (!client) {
        *slot = client =
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
        client->call = (struct call){.service = &intake->service,
                                     .connection = connection,
                                     .socket = client->socket,
                                     .method = method,
                                     .path = path};
        take_head(&client->call);
        return MHD_YES;
    }
    if (*length > 0) {
        bool go_on = take_body(&client->call, bytes, *length);
        *length = 0;
        return go_on ? MHD_YES : MHD_NO;
    }
    take_request(intake, client);
    return client->call.answered || client->call.resume ? MHD_YES : MHD_NO;
}

static void on_request_end(void *context, struct MHD_Connection *connection, void **slot,
                           enum MHD_RequestTerminationCode why) {
    (void)connection, (void)why;
    const struct intake *intake = context;
    struct client *client = *slot;
    if (client) {
        call_release(&client->call);
        client_note_idle(client, intake->now);
        *slot = NULL;
    }
}

static void on_connection(void *context, struct MHD_Connection *connection, void **slot,
                          enum MHD_ConnectionNotificationCode change) {
    struct intake *intake = context;
    if (change == MHD_CONNECTION_NOTIFY_STARTED) {
        int socket = MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
        *slot = clients_add(&intake->clients, socket, intake->now);
    } else if (*slot) {
        clients_remove(&intake->clients, *slot);
    }
}

// A NUL would cut a name short, and so make it another's. It becomes a space, which no name holds.
static size_t on_unescape(void *context, struct MHD_Connection *connection, char *text) {
    (void)context, (void)connection;
    for (char *nul = strstr(text, "%00"); nul; nul = strstr(nul, "%00")) {
        nul[1] = '2';
    }
    return MHD_http_unescape(text);
}

struct MHD_Daemon *intake_start(struct intake *intake, int listen_fd, struct error *error) {
    const struct http_config *config = intake->guard.config;
    bool tls = config->tls_certificate != NULL;
    struct MHD_OptionItem tls_options[] = {
        {tls ? MHD_OPTION_HTTPS_MEM_CERT : MHD_OPTION_END, 0, (void *)config->tls_certificate},
        {MHD_OPTION_HTTPS_MEM_KEY, 0, (void *)config->tls_key},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, (void *)"NORMAL:-VERS-TLS1.0:-VERS-TLS1.1"},
        {MHD_OPTION_END, 0, NULL},
    };
    // clang-format off
    struct MHD_Daemon *daemon = MHD_start_daemon(
        MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME | (tls ? MHD_USE_TLS : 0), 0, NULL, NULL, on_request, intake,
        MHD_OPTION_LISTEN_SOCKET, listen_fd,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)(CLIENT_LIMIT + CLIENT_SURPLUS),
        MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)CLIENT_SILENCE_SECONDS,
        MHD_OPTION_NOTIFY_CONNECTION, on_connection, intake,
        MHD_OPTION_NOTIFY_COMPLETED, on_request_end, intake,
        MHD_OPTION_UNESCAPE_CALLBACK, on_unescape, NULL,
        MHD_OPTION_ARRAY, tls_options,
        MHD_OPTION_END);
    // clang-format on
    if (!daemon) {
        error_set(
            error, "%s",
            tls ? "cannot start HTTPS; the certificate and its key must be PEM files that belong together, "
                  "and the key must have no password"
                : "cannot start the HTTP server; the process may be out of descriptors");
    }
    return daemon;
}
