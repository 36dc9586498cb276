#include "mqtt/mqtt.h"

#include "mqtt/commands.h"
#include "mqtt/library.h"
#include "mqtt/publisher.h"

#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

struct mqtt {
    struct config *config;
    struct topics topics;
    struct client *client;
    struct publisher *publisher;
    struct commands *commands;
    int wake_fd;
    atomic_bool stopping;
    bool is_running;
    pthread_t thread;
};

static void on_connected(void *context) {
    struct mqtt *mqtt = context;
    commands_subscribe(mqtt->commands);
    publisher_start(mqtt->publisher);
}

static void on_received(void *context, const struct message *message) {
    struct mqtt *mqtt = context;
    struct address address = topic_parse(&mqtt->topics, message->topic);
    if (address.subject == SUBJECT_NONE) {
        return;
    }
    if (address.is_command) {
        commands_take(mqtt->commands, &address, message);
    } else {
        publisher_take(mqtt->publisher, &address, message);
    }
}

static void take_turn(struct mqtt *mqtt) {
    struct pollfd fds[3] = {{mqtt->wake_fd, POLLIN, 0}};
    mono_time due = publisher_work(mqtt->publisher, &fds[1]);
    due = time_min(due, client_prepare(mqtt->client, &fds[2]));
    struct timespec span = duration_to_timespec(due - clock_mono());
    ppoll(fds, LENGTH(fds), &span, NULL);
    if (fds[0].revents) {
        eventfd_read(mqtt->wake_fd, &(eventfd_t){0});
        commands_report(mqtt->commands);
    }
    client_work(mqtt->client, fds[2].revents);
}

static void *run(void *context) {
    struct mqtt *mqtt = context;
    while (!atomic_load(&mqtt->stopping) || !commands_stop(mqtt->commands)) {
        take_turn(mqtt);
    }
    return NULL;
}

// 0, or an errno.
static int start(struct mqtt *mqtt, struct store *store, struct engine *engine) {
    const struct config *config = mqtt->config;
    topics_init(&mqtt->topics, config);
    mqtt->wake_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    if (mqtt->wake_fd < 0) {
        return errno;
    }
    mqtt->client = client_create(config->mqtt, config->site, mqtt->topics.status.text,
                                 (struct client_handlers){on_connected, on_received, mqtt});
    mqtt->commands = commands_create(mqtt->client, &mqtt->topics, store, engine, mqtt->wake_fd);
    mqtt->publisher = publisher_create(mqtt->client, &mqtt->topics, store, config->mqtt);
    return mqtt->publisher ? pthread_create(&mqtt->thread, NULL, run, mqtt) : EMFILE;
}

struct mqtt *mqtt_create(struct config *config, struct store *store, struct engine *engine,
                         struct error *error) {
    if (!library_load(error)) {
        return NULL;
    }
    struct mqtt *mqtt = memory_alloc(1, sizeof *mqtt);
    mqtt->config = config_retain(config);
    int failure = start(mqtt, store, engine);
    if (failure) {
        error_set(error, "cannot start MQTT: %s", strerror(failure));
        mqtt_destroy(mqtt);
        return NULL;
    }
    mqtt->is_running = true;
    return mqtt;
}

void mqtt_destroy(struct mqtt *mqtt) {
    if (!mqtt) {
        return;
    }
    if (mqtt->is_running) {
        atomic_store(&mqtt->stopping, true);
        eventfd_write(mqtt->wake_fd, 1);
        pthread_join(mqtt->thread, NULL);
    }
    client_destroy(mqtt->client); // it may still receive, so the others go after it
    publisher_destroy(mqtt->publisher);
    commands_destroy(mqtt->commands);
    if (mqtt->wake_fd >= 0) {
        close(mqtt->wake_fd);
    }
    config_release(mqtt->config);
    free(mqtt);
}
