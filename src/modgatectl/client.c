#include "modgatectl/client.h"

#include "base/clock.h"
#include "modgatectl/events.h"

#include <curl/curl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

#define CONNECT_PATIENCE (10 * SECOND)
#define STREAM_PATIENCE MINUTE      // a quiet stream has a heartbeat every 10 s
#define CALL_PATIENCE (10 * MINUTE) // the daemon answers by itself when a device does not

enum {
    ANSWER_SIZE_LIMIT = 64 << 20
};

struct client {
    const struct target *target;
    bool as_json;
    CURL *curl;
    struct curl_slist *headers;
    char curl_error[CURL_ERROR_SIZE];
    json_t *failure;
};

struct transfer {
    struct client *client;
    struct event_reader *events; // NULL unless it is a stream
    struct buffer answer;
    mono_time last_heard;
};

static volatile sig_atomic_t interrupted;

static void interrupt_note(int number) {
    interrupted = number;
}

void client_catch_interrupts(void) {
    struct sigaction action = {.sa_handler = interrupt_note, .sa_flags = SA_RESETHAND | SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
}

bool client_interrupted(void) {
    return interrupted != 0;
}

static long http_status(const struct client *client) {
    long status = 0;
    curl_easy_getinfo(client->curl, CURLINFO_RESPONSE_CODE, &status);
    return status;
}

static size_t transfer_receive(char *bytes, size_t size, size_t count, void *context) {
    struct transfer *transfer = context;
    bool more = transfer->answer.length < ANSWER_SIZE_LIMIT;
    if (transfer->events && http_status(transfer->client) == 200) {
        more = event_reader_feed(transfer->events, bytes, size * count);
        more = fflush(stdout) == 0 && more;
    } else {
        buffer_add(&transfer->answer, bytes, size * count);
    }
    transfer->last_heard = clock_mono();
    return more ? size * count : 0;
}

// curl calls this about once a second, and stops unless it returns 0.
static int transfer_check(void *context, curl_off_t to_receive, curl_off_t received, curl_off_t to_send,
                          curl_off_t sent) {
    const struct transfer *transfer = context;
    (void)to_receive, (void)received, (void)to_send, (void)sent;
    duration silence = clock_mono() - transfer->last_heard;
    return transfer->events ? interrupted || silence > STREAM_PATIENCE : silence > CALL_PATIENCE;
}

static void trust_set(CURL *curl, const struct target *target) {
    if (target->ca_file) {
        curl_easy_setopt(curl, CURLOPT_CAINFO, target->ca_file);
        curl_easy_setopt(curl, CURLOPT_CAPATH, NULL);
    }
    if (target->any_name) {
        curl_easy_setopt(curl, CURLOPT_SSL_VERIFYHOST, 0L);
    }
    if (target->direct) {
        curl_easy_setopt(curl, CURLOPT_PROXY, "");
    }
}

struct client *client_create(const struct target *target, bool as_json) {
    struct client *client = memory_alloc(1, sizeof(*client));
    *client = (struct client){.target = target, .as_json = as_json, .curl = curl_easy_init()};
    client->headers = curl_slist_append(NULL, "Content-Type: application/json");
    if (target->token) {
        char *header = text_format("Authorization: Bearer %s", target->token);
        client->headers = curl_slist_append(client->headers, header);
        free(header);
    }
    curl_easy_setopt(client->curl, CURLOPT_HTTPHEADER, client->headers);
    curl_easy_setopt(client->curl, CURLOPT_USERAGENT, "modgatectl/" MODGATE_VERSION);
    curl_easy_setopt(client->curl, CURLOPT_ERRORBUFFER, client->curl_error);
    curl_easy_setopt(client->curl, CURLOPT_CONNECTTIMEOUT, (long)(CONNECT_PATIENCE / SECOND));
    curl_easy_setopt(client->curl, CURLOPT_WRITEFUNCTION, transfer_receive);
    curl_easy_setopt(client->curl, CURLOPT_XFERINFOFUNCTION, transfer_check);
    curl_easy_setopt(client->curl, CURLOPT_NOPROGRESS, 0L);
    curl_easy_setopt(client->curl, CURLOPT_PATH_AS_IS, 1L); // a name of ".." stays a name
    trust_set(client->curl, target);
    return client;
}

void client_destroy(struct client *client) {
    curl_easy_cleanup(client->curl);
    curl_slist_free_all(client->headers);
    json_decref(client->failure);
    free(client);
}

void path_add(struct buffer *path, const char *prefix, const char *text) {
    char *escaped = curl_easy_escape(NULL, text, 0);
    buffer_print(path, "%s%s", prefix, escaped ? escaped : "");
    curl_free(escaped);
}

static CURLcode transfer_run(struct transfer *transfer, const char *method, const char *path,
                             const json_t *body) {
    CURL *curl = transfer->client->curl;
    char *url = text_format("%s/api/v1%s", transfer->client->target->url, path);
    struct buffer text = {0};
    curl_easy_setopt(curl, CURLOPT_URL, url);
    curl_easy_setopt(curl, CURLOPT_HTTPGET, 1L);
    if (body) {
        json_write(body, &text);
        curl_easy_setopt(curl, CURLOPT_POSTFIELDS, text.data);
    }
    curl_easy_setopt(curl, CURLOPT_CUSTOMREQUEST, method);
    // curl repeats a request whose used connection dies without an answer, and a write must go out once.
    curl_easy_setopt(curl, CURLOPT_FRESH_CONNECT, body ? 1L : 0L);
    curl_easy_setopt(curl, CURLOPT_WRITEDATA, transfer);
    curl_easy_setopt(curl, CURLOPT_XFERINFODATA, transfer);
    transfer->last_heard = clock_mono();
    CURLcode result = curl_easy_perform(curl);
    buffer_release(&text);
    free(url);
    return result;
}

static json_t *connection_failure(const struct client *client, CURLcode result, bool may_have_acted) {
    const struct target *target = client->target;
    const char *cause = *client->curl_error ? client->curl_error : curl_easy_strerror(result);
    long sent = 0;
    curl_easy_getinfo(client->curl, CURLINFO_REQUEST_SIZE, &sent);
    if (result == CURLE_PEER_FAILED_VERIFICATION || result == CURLE_SSL_CACERT_BADFILE) {
        return failure_create("unreachable",
                              "cannot trust %s (%s); give --ca-file, and a --url with the certificate's name",
                              target->url, cause);
    }
    cause = result == CURLE_ABORTED_BY_CALLBACK ? "it has gone silent" : cause;
    if (sent > 0 && may_have_acted) {
        return failure_create("no_reply", "lost modgated at %s (%s); whether it acted is unknown",
                              target->url, cause);
    }
    return failure_create("unreachable", "cannot reach modgated at %s (%s); %s", target->url,
                          result == CURLE_COULDNT_CONNECT ? "no connection" : cause, target->address_advice);
}

// Takes over `answer`, which is NULL if the body was no JSON.
static json_t *answer_failure(const struct client *client, json_t *answer) {
    if (!*json_member_text(answer, "code") || !*json_member_text(answer, "detail")) {
        json_decref(answer);
        return failure_create("bad_answer", "%s answers with HTTP status %ld, but not as modgated does",
                              client->target->url, http_status(client));
    }
    if (json_member_is(answer, "code", "unauthorized")) {
        json_decref(answer);
        return failure_create("unauthorized", "the daemon %s; %s",
                              client->target->token ? "refuses the token" : "wants its token",
                              client->target->token_advice);
    }
    failure_reword(answer, "\"confirm\": true", "--confirm");
    return answer;
}

json_t *client_call(struct client *client, const char *method, const char *path, const json_t *body) {
    struct transfer transfer = {.client = client};
    CURLcode result = transfer_run(&transfer, method, path, body);
    json_t *answer = result == CURLE_OK ? json_parse(transfer.answer.data, transfer.answer.length) : NULL;
    buffer_release(&transfer.answer);
    if (json_is_object(answer) && http_status(client) / 100 == 2) {
        return answer;
    }
    client_set_failure(client, result == CURLE_OK ? answer_failure(client, answer)
                                                  : connection_failure(client, result, body != NULL));
    return NULL;
}

json_t *client_get(struct client *client, const char *prefix, const char *name) {
    struct buffer path = {0};
    path_add(&path, prefix, name);
    json_t *answer = client_call(client, "GET", buffer_text(&path), NULL);
    buffer_release(&path);
    return answer;
}

static json_t *stream_failure(const struct transfer *transfer, CURLcode result) {
    const struct client *client = transfer->client;
    if (interrupted) {
        return failure_create("interrupted", "interrupted");
    }
    if (ferror(stdout)) {
        return failure_create("failed", "cannot write to standard output");
    }
    if (http_status(client) == 200) {
        return failure_create("unreachable", "lost modgated at %s", client->target->url);
    }
    if (result != CURLE_OK) {
        return connection_failure(client, result, false);
    }
    return answer_failure(client, json_parse(transfer->answer.data, transfer->answer.length));
}

bool client_stream(struct client *client, const char *method, const char *path, const json_t *body,
                   event_handler *handler, void *context) {
    struct event_reader events = {.handle = handler, .context = context};
    struct transfer transfer = {.client = client, .events = &events};
    CURLcode result = transfer_run(&transfer, method, path, body);
    if (!events.ended) {
        client_set_failure(client, stream_failure(&transfer, result));
    }
    event_reader_release(&events);
    buffer_release(&transfer.answer);
    return events.ended;
}

json_t *client_failure(const struct client *client) {
    return client->failure;
}

void client_set_failure(struct client *client, json_t *failure) {
    json_decref(client->failure);
    client->failure = failure;
}

enum exit_code client_report(struct client *client) {
    return failure_report(json_incref(client->failure), client->as_json);
}
