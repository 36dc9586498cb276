#include "mqtt/dial.h"

#include <mqtt_protocol.h>
#include <stdlib.h>
#include <string.h>

enum {
    KEEP_ALIVE_SECONDS = 30
};

static int set_tls(struct mosquitto *session, const struct mqtt_config *config) {
    // libmosquitto takes a client certificate only together with a CA file or folder.
    const char *ca_folder = config->ca_file ? NULL : "/etc/ssl/certs";
    mosquitto.int_option(session, MOSQ_OPT_TLS_USE_OS_CERTS, !config->ca_file);
    int code = mosquitto.tls_set(session, config->ca_file, ca_folder, config->certificate_file,
                                 config->key_file, NULL);
    return code == MOSQ_ERR_INVAL ? MOSQ_ERR_NOT_FOUND : code;
}

int dial_broker(struct mosquitto *session, const struct dial_options *options) {
    const struct mqtt_config *config = options->config;
    mosquitto.int_option(session, MOSQ_OPT_PROTOCOL_VERSION,
                         options->old_protocol ? MQTT_PROTOCOL_V311 : MQTT_PROTOCOL_V5);
    mosquitto.int_option(session, MOSQ_OPT_TCP_NODELAY, 1);
    int code = mosquitto.will_set(session, options->will_topic, (int)strlen("offline"), "offline", 1, true);
    if (!code && config->username) {
        code = mosquitto.username_pw_set(session, config->username, config->password);
    }
    if (!code && config->tls) {
        code = set_tls(session, config);
    }
    if (code) {
        return code;
    }
    return mosquitto.connect_bind_async(session, config->broker.host,
                                        (int)strtol(config->broker.port, NULL, 10), KEEP_ALIVE_SECONDS,
                                        options->ipv4_only ? "0.0.0.0" : NULL);
}

const char *dial_explain(int code, int number) {
    switch (code) {
    case MOSQ_ERR_ERRNO:
        return strerror(number);
    case MOSQ_ERR_EAI:
        return "its name does not resolve";
    case MOSQ_ERR_NOT_FOUND:
        return "a certificate or key file cannot be read";
    case MOSQ_ERR_CONN_LOST:
    case MOSQ_ERR_NO_CONN:
        return "it closed the connection";
    case MOSQ_ERR_KEEPALIVE:
        return "it does not answer";
    case MOSQ_ERR_TLS:
        return "TLS failed";
    default:
        return mosquitto.strerror(code);
    }
}

const char *dial_explain_refusal(int reason) {
    switch (reason) {
    case CONNACK_REFUSED_BAD_USERNAME_PASSWORD:
    case CONNACK_REFUSED_NOT_AUTHORIZED:
    case MQTT_RC_BAD_USERNAME_OR_PASSWORD:
    case MQTT_RC_NOT_AUTHORIZED:
        return "not authorised; check the user name and password";
    default:
        return reason < MQTT_RC_UNSPECIFIED ? mosquitto.connack_string(reason)
                                            : mosquitto.reason_string(reason);
    }
}
