#include "engine/poll/health.h"

#include "base/log.h"

#define FIRST_BACKOFF SECOND
// From the start of one probe to the next, so that a device is back within 15 s of answering again.
#define PROBE_PERIOD (14 * SECOND)
#define SUMMARY_PERIOD (4 * HOUR)
// A device that comes and goes all night must not fill the log.
#define LINE_REFILL (30 * MINUTE)
enum {
    LINE_BURST = 6
};

static void enter(struct health *health, struct device *device, enum device_state state, wall_time time) {
    health->state = state;
    device_begin(device);
    device_set_state(device, state, time);
    device_end(device);
}

void health_succeed(struct health *health, struct device *device, struct instant now) {
    if (health->state == DEVICE_ONLINE) {
        return;
    }
    if (health->state == DEVICE_CONNECTING) {
        log_info("%s is online", device->name);
    } else if (health->said_down) {
        char span[TIME_TEXT_SIZE];
        duration_format(now.mono - health->down_at, span);
        log_notice("%s is online again after %s", device->name, span);
    } else {
        health->untold++;
    }
    health->said_down = false;
    enter(health, device, DEVICE_ONLINE, now.wall);
}

static void tell(struct health *health, const struct device *device, const char *why, mono_time now) {
    if (health->said_down && now >= health->summary_at) {
        char span[TIME_TEXT_SIZE];
        duration_format(now - health->down_at, span);
        log_warning("%s is still offline after %s: %s", device->name, span, why);
    } else if (!health->said_down && allowance_take(&health->lines, LINE_BURST, LINE_REFILL, now)) {
        char untold[64] = "";
        if (health->untold) {
            text_print(untold, sizeof(untold), ", after %u short outages that were not logged",
                       health->untold);
        }
        log_warning("%s is offline%s: %s", device->name, untold, why);
        health->said_down = true;
        health->untold = 0;
    } else {
        return;
    }
    health->summary_at = now + SUMMARY_PERIOD;
}

void health_fail(struct health *health, struct device *device, const char *why, duration timeout,
                 struct instant now) {
    if (health->state == DEVICE_OFFLINE) {
        health->backoff = time_min(2 * health->backoff, time_max(PROBE_PERIOD - timeout, timeout));
    } else {
        health->backoff = FIRST_BACKOFF;
        health->down_at = now.mono;
        enter(health, device, DEVICE_OFFLINE, now.wall);
    }
    health->probe_at = now.mono + health->backoff;
    tell(health, device, why, now.mono);
}
