#include "mqtt/commands.h"

#include "base/log.h"
#include "mqtt/library.h"
#include "mqtt/thermostat.h"

#include <ctype.h>
#include <jansson.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>

#define REFUSAL_LOG_INTERVAL MINUTE
enum {
    IN_FLIGHT_LIMIT = 256
};

struct command {
    struct commands *commands;
    struct address address;
    char text[VALUE_TEXT_SIZE];
    struct job *job;
    struct command *next;
};

struct commands {
    struct client *client;
    const struct topics *topics;
    struct store *store;
    struct engine *engine;
    int wake_fd;
    unsigned in_flight;
    bool stopped;
    mono_time quiet_until;

    pthread_mutex_t lock;
    struct command *finished, **finished_end;
};

struct commands *commands_create(struct client *client, const struct topics *topics, struct store *store,
                                 struct engine *engine, int wake_fd) {
    struct commands *commands = memory_alloc(1, sizeof *commands);
    *commands = (struct commands){
        .client = client, .topics = topics, .store = store, .engine = engine, .wake_fd = wake_fd};
    commands->finished_end = &commands->finished;
    pthread_mutex_init(&commands->lock, NULL);
    return commands;
}

void commands_destroy(struct commands *commands) {
    if (commands) {
        pthread_mutex_destroy(&commands->lock);
        free(commands);
    }
}

void commands_subscribe(struct commands *commands) {
    client_subscribe(commands->client, topic_of_point(commands->topics, "+", "+", "/set").text);
    client_subscribe(commands->client, topic_of_thermostat(commands->topics, "+", "+", "/set").text);
}

static void start_result(const struct command *command, const char *code, const char *detail,
                         struct buffer *json) {
    bool ok = strcmp(code, outcome_names[OUTCOME_OK]) == 0;
    buffer_print(json, "{\"ok\":%s,\"code\":\"%s\",\"command\":", ok ? "true" : "false", code);
    buffer_add_json_string(json, command->text);
    if (detail[0]) {
        buffer_add_text(json, ok ? ",\"note\":" : ",\"detail\":");
        buffer_add_json_string(json, detail);
    }
}

static void send_result(const struct command *command, struct buffer *json) {
    const struct commands *commands = command->commands;
    const struct address *to = &command->address;
    struct topic topic = to->subject == SUBJECT_POINT
                             ? topic_of_point(commands->topics, to->device, to->name, "/result")
                             : topic_of_thermostat(commands->topics, to->device, to->name, "/result");
    buffer_add_text(json, "}");
    client_publish(commands->client, topic.text, json->data, DELIVERY_RESULT);
    buffer_release(json);
}

// Few senders read the result, so the log says it too, though not for each of a flood. Returns false.
static bool refuse(const struct command *command, const char *code, const char *detail) {
    struct commands *commands = command->commands;
    if (clock_mono() >= commands->quiet_until) {
        commands->quiet_until = clock_mono() + REFUSAL_LOG_INTERVAL;
        log_warning("mqtt: refused a command for %s %s: %s", command->address.device, command->address.name,
                    detail);
    }
    struct buffer json = {0};
    start_result(command, code, detail, &json);
    send_result(command, &json);
    return false;
}

static void report_job(const struct command *command) {
    const struct job *job = command->job;
    struct buffer json = {0};
    const char *detail = job->outcome == OUTCOME_OK ? job->items[0].note.text : job->detail.text;
    if (job->outcome == OUTCOME_CONFIRMATION_REQUIRED) {
        detail =
            "this write needs confirmation, which MQTT cannot give; use the web page, modgatectl or REST";
    }
    start_result(command, outcome_names[job->outcome], detail, &json);
    if (job->outcome == OUTCOME_OK && command->address.subject == SUBJECT_POINT) {
        buffer_add_text(&json, ",");
        reading_add_json_members(&job->items[0].reading, &json);
    } else if (job->outcome == OUTCOME_DEVICE_REFUSED) {
        buffer_print(&json, ",\"exception\":%u", job->exception);
    }
    send_result(command, &json);
}

static void command_destroy(struct command *command) {
    if (command->job) {
        job_destroy(command->job);
    }
    free(command);
}

void commands_report(struct commands *commands) {
    pthread_mutex_lock(&commands->lock);
    struct command *command = commands->finished;
    commands->finished = NULL;
    commands->finished_end = &commands->finished;
    pthread_mutex_unlock(&commands->lock);
    while (command) {
        struct command *next = command->next;
        report_job(command);
        command_destroy(command);
        commands->in_flight--;
        command = next;
    }
}

static void on_job_done(struct job *job) {
    struct command *command = job->context;
    struct commands *commands = command->commands;
    pthread_mutex_lock(&commands->lock);
    *commands->finished_end = command;
    commands->finished_end = &command->next;
    eventfd_write(commands->wake_fd, 1); // under the lock, as the face may be destroyed right after it
    pthread_mutex_unlock(&commands->lock);
}

static bool read_text(struct command *command, const struct message *message) {
    const char *start = message->payload, *end = start + message->length;
    while (start < end && isspace((unsigned char)*start)) {
        start++;
    }
    while (start < end && isspace((unsigned char)end[-1])) {
        end--;
    }
    if (end - start >= VALUE_TEXT_SIZE || mosquitto.validate_utf8(start, (int)(end - start))) {
        return refuse(command, "bad_request", "a command is one line of UTF-8, of at most 255 bytes");
    }
    memcpy(command->text, start, (size_t)(end - start));
    return true;
}

// Text may come bare or as a JSON string.
static void read_value(const char *text, const struct point *point, struct value *value) {
    json_t *quoted = text[0] == '"' ? json_loads(text, JSON_DECODE_ANY, NULL) : NULL;
    if (quoted || point->type == TYPE_STRING || point->format != FORMAT_NONE) {
        value_set_text(value, quoted ? json_string_value(quoted) : text);
    } else {
        value_parse(value, text);
    }
    json_decref(quoted);
}

static bool add_point(struct command *command) {
    const struct device *device = command->job->device;
    struct error error;
    uint32_t point = device_find_point(device, command->address.name, &error);
    if (point == NO_POINT) {
        return refuse(command, outcome_names[OUTCOME_NOT_FOUND], error.text);
    }
    struct value value;
    read_value(command->text, &device->profile->points[point], &value);
    job_add(command->job, point, &value);
    return true;
}

static bool add_mode(struct command *command) {
    const struct thermostat *thermostat =
        thermostat_find(command->job->device->profile, command->address.name);
    if (!thermostat) {
        return refuse(command, outcome_names[OUTCOME_NOT_FOUND], "the device has no such thermostat");
    }
    return thermostat_select(thermostat, command->text, command->job) ||
           refuse(command, outcome_names[OUTCOME_INVALID_VALUE],
                  "the thermostat cannot be switched to this mode; the modes are off, heat, cool and auto");
}

static bool make_job(struct command *command) {
    struct error error;
    struct device *device = store_find(command->commands->store, command->address.device, &error);
    if (!device) {
        return refuse(command, outcome_names[OUTCOME_NOT_FOUND], error.text);
    }
    command->job = job_create_write(device, "mqtt");
    device_release(device);
    command->job->done = on_job_done;
    command->job->context = command;
    return command->address.subject == SUBJECT_POINT ? add_point(command) : add_mode(command);
}

static bool admit(const struct command *command, const struct message *message) {
    const struct commands *commands = command->commands;
    if (message->retained) {
        return refuse(
            command, "bad_request",
            "a retained command is never carried out; clear it, and send it without the retain flag");
    }
    if (commands->stopped) {
        return refuse(command, outcome_names[OUTCOME_UNAVAILABLE], "modgate is stopping or reloading");
    }
    if (commands->in_flight == IN_FLIGHT_LIMIT || client_is_swamped(commands->client)) {
        return refuse(command, outcome_names[OUTCOME_UNAVAILABLE],
                      "too many commands or results are waiting; at most 256 may be under way");
    }
    return true;
}

void commands_take(struct commands *commands, const struct address *address, const struct message *message) {
    if (message->length == 0) {
        return; // someone clears a retained command
    }
    struct command *command = memory_alloc(1, sizeof *command);
    command->commands = commands;
    command->address = *address;
    if (read_text(command, message) && admit(command, message) && make_job(command)) {
        commands->in_flight++;
        engine_submit(commands->engine, command->job);
    } else {
        command_destroy(command);
    }
}

bool commands_stop(struct commands *commands) {
    commands->stopped = true;
    return commands->in_flight == 0;
}
