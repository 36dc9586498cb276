#include "engine/bus.h"

#include <stdlib.h>

#define FIRST_REOPEN_GAP (250 * MILLISECOND)
#define LAST_REOPEN_GAP (4 * SECOND)
#define GUEST_PATIENCE (2 * SECOND)
#define GUEST_OVERTIME (3 * SECOND)

struct auction {
    struct bids bids;
    struct station *bidders[URGENCY_NONE]; // NULL for a guest
    mono_time wake;
};

void bus_release(struct bus *bus) {
    free(bus->stations);
}

void bus_add(struct bus *bus, struct station *station) {
    bus->stations = memory_resize(bus->stations, bus->station_count + 1, sizeof(*bus->stations));
    bus->stations[bus->station_count++] = station;
}

struct station *bus_station_of(const struct bus *bus, const struct device *device) {
    for (size_t i = 0; i < bus->station_count; i++) {
        if (bus->stations[i]->unit.device == device) {
            return bus->stations[i];
        }
    }
    return NULL;
}

struct station *bus_station_at(const struct bus *bus, uint8_t unit_id) {
    for (size_t i = 0; i < bus->station_count; i++) {
        if (bus->stations[i]->unit.device->unit_id == unit_id) {
            return bus->stations[i];
        }
    }
    return NULL;
}

bool bus_has_retirees(const struct bus *bus) {
    for (size_t i = 0; i < bus->station_count; i++) {
        if (bus->stations[i]->farewell) {
            return true;
        }
    }
    return false;
}

void bus_accept(struct bus *bus, struct job *job, struct instant now) {
    struct station *station = bus_station_of(bus, job->device);
    if (job->kind == JOB_EXCHANGE) {
        struct job **last = &bus->guests;
        while (*last) {
            last = &(*last)->next;
        }
        *last = job;
        job->next = NULL;
        job->expires = now.mono + GUEST_PATIENCE;
    } else if (station) {
        station_accept(station, job, now);
    } else {
        job_fail(job, OUTCOME_UNAVAILABLE, NO_POINT, "a reload has just changed %s; try again",
                 job->device->name);
        job_complete(job);
    }
}

void bus_note_change(struct bus *bus, mono_time now) {
    for (size_t i = 0; i < LENGTH(bus->visited_at); i++) {
        bus->visited_at[i] = now;
    }
}

static struct job *take_guest(struct bus *bus) {
    struct job *job = bus->guests;
    bus->guests = job->next;
    return job;
}

void bus_dismiss_guests(struct bus *bus, const char *why) {
    while (bus->guests) {
        struct job *job = take_guest(bus);
        job_fail(job, OUTCOME_UNAVAILABLE, NO_POINT, "%s", why);
        job_complete(job);
    }
}

static void add_bids(struct auction *auction, struct station *station, const struct bids *bids) {
    for (int urgency = 0; urgency < URGENCY_NONE; urgency++) {
        if (bids->rank[urgency] < auction->bids.rank[urgency]) {
            auction->bids.rank[urgency] = bids->rank[urgency];
            auction->bidders[urgency] = station;
        }
    }
}

// A guest must not come between a configured unit's read and its retry, or break its timing rules.
static void add_guest_bid(const struct bus *bus, struct auction *auction, mono_time now) {
    const struct job *guest = bus->guests;
    const struct station *host = bus_station_at(bus, guest->exchange->unit_id);
    mono_time free_at =
        time_max(guest->not_before, bus->visited_at[guest->exchange->unit_id] + guest->spacing);
    free_at = time_max(free_at, host ? host->unit.free_at : 0);
    if (now < free_at) {
        auction->wake = time_min(auction->wake, free_at);
    } else if (!host || host->unit.phase == UNIT_FREE || host->unit.health.state == DEVICE_OFFLINE) {
        // The polls of a slow host take it each time that it is free, so a guest that has waited goes first.
        bool overdue = host && now > guest->expires;
        struct bids bids = NO_BIDS;
        bids.rank[overdue ? URGENCY_JOB : URGENCY_BACKGROUND] = bus->guest_rank;
        add_bids(auction, NULL, &bids);
    }
}

// Timing rules can ask for minutes, in which the guest's owner may have lost interest.
static void return_stale_guests(struct bus *bus, mono_time now) {
    while (bus->guests && now >= bus->guests->expires + GUEST_OVERTIME) {
        struct job *job = take_guest(bus);
        job_fail(job, OUTCOME_UNAVAILABLE, NO_POINT, "its turn has not come yet");
        job->is_postponed = true;
        job_complete(job);
    }
}

static void hold_auction(struct bus *bus, struct instant now, struct auction *auction) {
    *auction = (struct auction){.bids = NO_BIDS, .wake = NEVER};
    bus->behind = false;
    size_t kept = 0;
    for (size_t i = 0; i < bus->station_count; i++) {
        struct station *station = bus->stations[i];
        struct bids bids;
        station_bid(station, now, bus->is_synchronised, &bids, &auction->wake);
        if (station->farewell && !station->tasks) {
            station_destroy(station);
            continue;
        }
        bus->stations[kept++] = station;
        bus->behind |= station->behind;
        add_bids(auction, station, &bids);
    }
    bus->station_count = kept;
    return_stale_guests(bus, now.mono);
    if (bus->guests) {
        bus->behind = false; // a scan slows the polls for a while, which is no overload
        auction->wake = time_min(auction->wake, bus->guests->expires + GUEST_OVERTIME);
        add_guest_bid(bus, auction, now.mono);
    }
}

void bus_settle(struct bus *bus, struct instant now) {
    struct auction auction;
    hold_auction(bus, now, &auction);
}

static void send_guest(struct bus *bus, struct exchange *exchange) {
    const struct station *host = bus_station_at(bus, bus->guests->exchange->unit_id);
    *exchange = *bus->guests->exchange;
    if (host) {
        exchange->silence =
            time_max(exchange->silence, profile_silence(host->unit.mirror.profile, &exchange->line));
        exchange->probing &= host->unit.health.state == DEVICE_OFFLINE;
    }
}

bool bus_next(struct bus *bus, struct instant now, struct exchange *exchange, mono_time *wake) {
    for (;;) {
        struct auction auction;
        hold_auction(bus, now, &auction);
        enum urgency urgency = arbiter_choose(&bus->arbiter, &auction.bids);
        if (urgency == URGENCY_NONE) {
            *wake = auction.wake;
            return false;
        }
        struct station *speaker = bus->speaker = auction.bidders[urgency];
        if (!speaker) {
            send_guest(bus, exchange);
        }
        if (!speaker || station_send(speaker, urgency, now, exchange)) {
            arbiter_record(&bus->arbiter, &auction.bids, urgency);
            return true;
        }
    }
}

static void hear_guest(struct bus *bus, const struct exchange *exchange, const struct answer *answer,
                       mono_time now) {
    struct station *host = bus_station_at(bus, exchange->unit_id);
    struct job *job = take_guest(bus);
    if (host) {
        unit_pace(&host->unit, exchange, answer);
    }
    bus->guest_rank = bus->visited_at[exchange->unit_id] = now;
    *job->answer = *answer;
    job_complete(job);
}

// Without a link no device can answer, and one attempt to open it speaks for all.
static void lose_link(struct bus *bus, const char *why, struct instant now) {
    bus->reopen_gap = time_min(time_max(2 * bus->reopen_gap, FIRST_REOPEN_GAP), LAST_REOPEN_GAP);
    for (size_t i = 0; i < bus->station_count; i++) {
        struct unit *unit = &bus->stations[i]->unit;
        unit_go_offline(unit, why, now);
        unit->health.probe_at = now.mono + bus->reopen_gap;
        unit->health.backoff = SECOND / 2;
    }
}

void bus_hear(struct bus *bus, const struct exchange *exchange, const struct answer *answer,
              struct instant now) {
    struct station *speaker = bus->speaker;
    if (!speaker) {
        hear_guest(bus, exchange, answer, now.mono);
    } else if (answer->status == ANSWER_NOT_SENT && !answer->link_is_open && !speaker->task_is_sending) {
        lose_link(bus, answer->why.text, now);
    } else {
        bus->reopen_gap = 0;
        station_hear(speaker, exchange, answer, now);
        bus->missed += speaker->schedule.missed;
        speaker->schedule.missed = 0;
    }
}
