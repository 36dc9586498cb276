#include "mqtt/client.h"

#include "base/log.h"
#include "mqtt/dial.h"

#include <errno.h>
#include <mqtt_protocol.h>
#include <stdlib.h>
#include <string.h>

#define FIRST_PAUSE (500 * MILLISECOND)
#define LONGEST_PAUSE (30 * SECOND)
#define CONNECT_TIMEOUT (15 * SECOND)
#define FAREWELL_TIMEOUT (3 * SECOND)
#define STABLE_AFTER (10 * SECOND)
#define UPKEEP_PERIOD (5 * SECOND)
enum {
    READY_BACKLOG = 16,
    SWAMPED_BACKLOG = 1024,
    BACKLOG_LIMIT = 4096,
    READS_AFTER_HANG_UP = 64,
    BRIEF_CONNECTIONS_LOGGED = 3,
};

struct client {
    struct dial_options options;
    struct client_handlers handlers;
    char *id;

    // Each connection has a new session, so nothing queues up between two.
    struct mosquitto *session;
    bool connected, complained;
    unsigned backlog;   // messages not yet sent, or not yet acknowledged
    struct error cause; // the first sign of the session's end; or ""

    mono_time since; // the last attempt
    mono_time retry;
    duration pause;
    unsigned brief_connections; // in a row
    struct error logged[2];     // by `ipv4_only`
};

struct client *client_create(const struct mqtt_config *config, const char *site, const char *will_topic,
                             struct client_handlers handlers) {
    mosquitto.lib_init();
    struct client *client = memory_alloc(1, sizeof *client);
    client->options = (struct dial_options){.config = config, .will_topic = will_topic};
    client->handlers = handlers;
    client->id = text_format("modgate-%s", site);
    client->pause = FIRST_PAUSE;
    return client;
}

static void note_cause(struct client *client, const char *cause) {
    if (!client->cause.text[0]) {
        error_set(&client->cause, "%s", cause);
    }
}

static void check(struct client *client, int code) {
    if (code) {
        note_cause(client, dial_explain(code, errno));
    }
}

// Once a connection.
static void complain(struct client *client, const char *what, const char *why) {
    if (!client->complained) {
        log_warning("mqtt: the broker does not take %s: %s", what, why);
    }
    client->complained = true;
}

static void log_success(struct client *client) {
    const struct endpoint *broker = &client->options.config->broker;
    log_info("mqtt: connected to %s port %s", broker->host, broker->port);
    memset(client->logged, 0, sizeof client->logged);
}

static void on_connect(struct mosquitto *session, void *context, int reason) {
    (void)session;
    struct client *client = context;
    if (reason == MQTT_RC_UNSUPPORTED_PROTOCOL_VERSION || reason == CONNACK_REFUSED_PROTOCOL_VERSION) {
        note_cause(client, client->options.old_protocol ? "it lacks MQTT 3.1.1" : "it lacks MQTT 5");
        client->options.old_protocol = !client->options.old_protocol;
    } else if (reason) {
        note_cause(client, dial_explain_refusal(reason));
    } else if (!client->connected) {
        if (client->brief_connections < BRIEF_CONNECTIONS_LOGGED) {
            log_success(client);
        }
        client->connected = true;
        client->handlers.connected(client->handlers.context);
    }
}

static void on_disconnect(struct mosquitto *session, void *context, int reason) {
    (void)session;
    if (reason >= MQTT_RC_UNSPECIFIED) {
        note_cause(context, mosquitto.reason_string(reason));
    } else {
        check(context, reason);
    }
}

static void on_publish(struct mosquitto *session, void *context, int id, int reason,
                       const mosquitto_property *properties) {
    (void)session, (void)id, (void)properties;
    struct client *client = context;
    client->backlog -= client->backlog > 0;
    if (reason >= MQTT_RC_UNSPECIFIED) {
        complain(client, "a message",
                 reason == MQTT_RC_NOT_AUTHORIZED ? "not authorised; check its access list"
                                                  : mosquitto.reason_string(reason));
    }
}

static void on_subscribe(struct mosquitto *session, void *context, int id, int count, const int *granted) {
    (void)session, (void)id;
    if (count > 0 && granted[0] >= MQTT_RC_UNSPECIFIED) {
        complain(context, "a subscription", "check its access list");
    }
}

static void on_message(struct mosquitto *session, void *context, const struct mosquitto_message *received) {
    (void)session;
    struct client *client = context;
    struct message message = {received->topic, received->payload ? received->payload : "",
                              (size_t)received->payloadlen, received->retain};
    if (message.topic && client->connected) {
        client->handlers.received(client->handlers.context, &message);
    }
}

// Only the log tells why TLS failed.
static void on_log(struct mosquitto *session, void *context, int level, const char *text) {
    (void)session;
    struct client *client = context;
    if (level == MOSQ_LOG_ERR && !client->connected && client->options.config->tls) {
        note_cause(client, text);
    }
}

static void open_session(struct client *client) {
    client->since = clock_mono();
    struct mosquitto *session = client->session = mosquitto.new(client->id, true, client);
    if (!session) {
        note_cause(client, strerror(errno));
        return;
    }
    mosquitto.connect_callback_set(session, on_connect);
    mosquitto.disconnect_callback_set(session, on_disconnect);
    mosquitto.publish_v5_callback_set(session, on_publish);
    mosquitto.subscribe_callback_set(session, on_subscribe);
    mosquitto.message_callback_set(session, on_message);
    mosquitto.log_callback_set(session, on_log);
    check(client, dial_broker(session, &client->options));
}

static void log_failure(struct client *client) {
    const struct endpoint *broker = &client->options.config->broker;
    struct error *logged = &client->logged[client->options.ipv4_only];
    if (strcmp(client->logged[0].text, client->cause.text) != 0 &&
        strcmp(client->logged[1].text, client->cause.text) != 0) {
        log_warning("mqtt: %s %s port %s, and will keep trying: %s",
                    client->connected ? "lost" : "cannot connect to", broker->host, broker->port,
                    client->cause.text);
    }
    *logged = client->cause;
}

static void close_session(struct client *client) {
    mono_time now = clock_mono();
    client->brief_connections += client->connected && now - client->since < STABLE_AFTER;
    if (client->connected && client->brief_connections >= BRIEF_CONNECTIONS_LOGGED) {
        error_set(&client->cause, "it keeps closing the connection; check its access list, and that no other "
                                  "daemon has the same `site`");
    } else if (client->connected) {
        client->pause = FIRST_PAUSE;
    }
    log_failure(client);
    // The clock's low digits keep the sites of a fleet from returning all at once.
    client->retry = now + client->pause / 2 + now % MILLISECOND * (client->pause / 2 / MILLISECOND);
    client->pause = time_min(2 * client->pause, LONGEST_PAUSE);
    // libmosquitto tries only a name's first address, which may be an IPv6 one that the broker is not on.
    if (!client->connected && !strchr(client->options.config->broker.host, ':')) {
        client->options.ipv4_only = !client->options.ipv4_only;
    }
    mosquitto.destroy(client->session);
    client->session = NULL;
    client->connected = client->complained = false;
    client->backlog = 0;
    client->cause.text[0] = '\0';
}

mono_time client_prepare(const struct client *client, struct pollfd *fd) {
    *fd = (struct pollfd){.fd = -1};
    if (!client->session) {
        return client->retry;
    }
    fd->fd = mosquitto.socket(client->session);
    fd->events = (short)(POLLIN | POLLRDHUP | (mosquitto.want_write(client->session) ? POLLOUT : 0));
    return client->cause.text[0] ? 0 : clock_mono() + UPKEEP_PERIOD;
}

// Its last words may tell why. libmosquitto itself misses a hang-up during the TLS handshake.
static void handle_hang_up(struct client *client) {
    int number = 0;
    getsockopt(mosquitto.socket(client->session), SOL_SOCKET, SO_ERROR, &number, &(socklen_t){sizeof number});
    for (int i = 0; i < READS_AFTER_HANG_UP && number != ECONNREFUSED && !client->cause.text[0]; i++) {
        check(client, mosquitto.loop_read(client->session, 1));
    }
    note_cause(client, dial_explain(number ? MOSQ_ERR_ERRNO : MOSQ_ERR_CONN_LOST, number));
}

static void serve_session(struct client *client, short events) {
    if (client->connected && clock_mono() - client->since >= STABLE_AFTER) {
        if (client->brief_connections >= BRIEF_CONNECTIONS_LOGGED) {
            log_success(client);
        }
        client->brief_connections = 0;
    }
    if (events & (POLLERR | POLLHUP | POLLRDHUP)) {
        handle_hang_up(client);
    } else if (events & POLLIN) {
        check(client, mosquitto.loop_read(client->session, 1));
    }
    if (!client->cause.text[0] && mosquitto.want_write(client->session)) {
        check(client, mosquitto.loop_write(client->session, 1));
    }
    if (!client->cause.text[0]) {
        check(client, mosquitto.loop_misc(client->session));
    }
    if (!client->connected && clock_mono() - client->since > CONNECT_TIMEOUT) {
        check(client, MOSQ_ERR_KEEPALIVE);
    }
}

void client_work(struct client *client, short events) {
    if (client->session) {
        serve_session(client, events);
    } else if (clock_mono() >= client->retry) {
        open_session(client);
    }
    if (client->cause.text[0]) {
        close_session(client);
    }
}

static bool is_up(const struct client *client) {
    return client->connected && !client->cause.text[0];
}

bool client_is_ready(const struct client *client) {
    return is_up(client) && client->backlog < READY_BACKLOG;
}

bool client_is_swamped(const struct client *client) {
    return client->backlog >= SWAMPED_BACKLOG;
}

void client_publish(struct client *client, const char *topic, const char *payload, enum delivery delivery) {
    if (!is_up(client) || client->backlog >= BACKLOG_LIMIT) {
        return;
    }
    client->backlog++;
    int code = mosquitto.publish(client->session, NULL, topic, (int)strlen(payload), payload,
                                 delivery != DELIVERY_READING, delivery != DELIVERY_RESULT);
    if (code == MOSQ_ERR_OVERSIZE_PACKET || code == MOSQ_ERR_PAYLOAD_SIZE ||
        code == MOSQ_ERR_QOS_NOT_SUPPORTED) {
        client->backlog -= client->backlog > 0;
        complain(client, topic, mosquitto.strerror(code));
    } else {
        check(client, code);
    }
}

static void subscribe(struct client *client, const char *filter, int qos, int options) {
    if (is_up(client)) {
        check(client, mosquitto.subscribe_v5(client->session, NULL, filter, qos,
                                             client->options.old_protocol ? 0 : options, NULL));
    }
}

void client_subscribe(struct client *client, const char *filter) {
    subscribe(client, filter, 1, MQTT_SUB_OPT_RETAIN_AS_PUBLISHED);
}

void client_subscribe_to_stored(struct client *client, const char *filter) {
    subscribe(client, filter, 0, MQTT_SUB_OPT_NO_LOCAL);
}

void client_unsubscribe(struct client *client, const char *filter) {
    if (is_up(client)) {
        check(client, mosquitto.unsubscribe(client->session, NULL, filter));
    }
}

static void say_farewell(struct client *client) {
    client_publish(client, client->options.will_topic, "offline", DELIVERY_STATE);
    mono_time deadline = clock_mono() + FAREWELL_TIMEOUT;
    while (is_up(client) && client->backlog > 0 && clock_mono() < deadline) {
        struct pollfd fd;
        client_prepare(client, &fd);
        struct timespec span = duration_to_timespec(deadline - clock_mono());
        ppoll(&fd, 1, &span, NULL);
        serve_session(client, fd.revents);
    }
    // Otherwise the connection just breaks, and the broker sends the will.
    if (is_up(client) && client->backlog == 0) {
        mosquitto.disconnect(client->session);
    }
}

void client_destroy(struct client *client) {
    if (client) {
        say_farewell(client);
        mosquitto.destroy(client->session);
        mosquitto.lib_cleanup();
        free(client->id);
        free(client);
    }
}
