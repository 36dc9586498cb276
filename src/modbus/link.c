#include "modbus/link.h"

#include "modbus/rtu.h"
#include "modbus/tcp.h"
#include "modbus/wait.h"

#include <poll.h>
#include <stdlib.h>

struct link {
    struct channel channel;
    struct tcp tcp;
    struct rtu *rtu; // NULL with Modbus/TCP
};

struct link *link_create(const struct link_settings *settings, int cancel_fd) {
    struct link *link = memory_alloc(1, sizeof(*link));
    channel_init(&link->channel, settings, cancel_fd);
    if (settings->transport == TRANSPORT_TCP) {
        link->tcp.channel = &link->channel;
    } else {
        link->rtu = memory_alloc(1, sizeof(*link->rtu));
        link->rtu->quiet.channel = &link->channel;
        link->rtu->quiet.guarded_unit = -1;
    }
    return link;
}

void link_destroy(struct link *link) {
    if (link) {
        channel_release(&link->channel);
        free(link->rtu);
        free(link);
    }
}

void link_exchange(struct link *link, const struct exchange *exchange, struct answer *answer) {
    answer->status = ANSWER_NOT_SENT;
    answer->exception = 0;
    answer->reply.length = answer->sent.length = answer->received.length = 0;
    answer->started = answer->finished = answer->latency = 0;
    if (link->rtu) {
        rtu_exchange(link->rtu, exchange, answer);
    } else {
        tcp_exchange(&link->tcp, exchange, answer);
    }
    if (answer->status == ANSWER_OK || answer->status == ANSWER_EXCEPTION) {
        answer->why.text[0] = '\0';
    }
    answer->link_is_open = link->channel.fd >= 0;
    answer->finished = answer->finished ? answer->finished : clock_mono();
    answer->started = answer->started ? answer->started : answer->finished;
}

mono_time link_free_at(const struct link *link) {
    return link->rtu ? quiet_ends_at(&link->rtu->quiet) : 0;
}

bool link_idle(struct link *link, mono_time until, int wake_fd) {
    for (;;) {
        struct readiness readiness = wait_until(link->channel.fd, POLLIN, wake_fd, until);
        if (readiness.ready && link->rtu) {
            quiet_drain(&link->rtu->quiet);
        } else if (readiness.ready) {
            tcp_drain(&link->tcp);
        }
        link->tcp.watched_at = clock_mono();
        if (readiness.woken || link->tcp.watched_at >= until) {
            return readiness.woken;
        }
    }
}

struct link_counters link_counters(const struct link *link) {
    return link->channel.counters;
}
