#include "modgated/supervisor.h"

#include "base/log.h"

#include <stdlib.h>
#include <string.h>
#include <systemd/sd-daemon.h>

int supervisor_listener(void) {
    return sd_listen_fds(0) > 0 ? SD_LISTEN_FDS_START : -1;
}

duration supervisor_period(void) {
    uint64_t microseconds = 0;
    if (sd_watchdog_enabled(0, &microseconds) > 0) {
        return time_min(SECOND, (duration)microseconds * MICROSECOND / 4);
    }
    return getenv("NOTIFY_SOCKET") ? SECOND : NEVER;
}

static void tell_status(struct supervisor *supervisor, struct store *store) {
    struct roster *roster = store_roster(store);
    size_t online = 0;
    for (size_t i = 0; i < roster->count; i++) {
        online += device_state(roster->devices[i]) == DEVICE_ONLINE;
    }
    char status[sizeof(supervisor->status)];
    text_print(status, sizeof(status), "STATUS=%zu of %zu devices online%s%s", online, roster->count,
               supervisor->refused ? "; reload refused: " : "",
               supervisor->refused ? supervisor->refusal.text : "");
    roster_release(roster);
    if (strcmp(status, supervisor->status) != 0) {
        memcpy(supervisor->status, status, sizeof(status));
        supervisor_tell(status);
    }
}

void supervisor_report(struct supervisor *supervisor, const struct service *service) {
    struct error error;
    bool progressing = service_is_progressing(service, &error);
    if (progressing) {
        supervisor_tell("WATCHDOG=1");
    } else if (!supervisor->said_stuck) {
        log_error("%s", error.text);
    }
    supervisor->said_stuck = !progressing;
    tell_status(supervisor, service->store);
}

void supervisor_tell(const char *state) {
    sd_notify(0, state);
}
