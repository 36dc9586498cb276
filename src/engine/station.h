// One device's share of a bus: its polls and its queue of jobs, and which of them goes next.
#pragma once

#include "engine/poll/schedule.h"
#include "engine/tasks/task.h"
#include "engine/write/clock_sync.h"
#include "engine/write/writer.h"

struct station {
    struct unit unit;
    struct schedule schedule;
    struct writer writer;
    struct clock_sync clock_sync;
    struct task *tasks;
    struct arbiter arbiter;
    struct bids pressing; // at the last bid
    enum urgency urgency; // of the read in hand
    bool task_is_sending;
    bool behind; // a live round with a period waits for the wire
    bool warned_of_silence;
    mono_time leave_by; // NEVER unless it is retiring
    const char *farewell;
};

// Takes over the reference to the device. Its rounds are on a grid that starts at `origin`.
struct station *station_create(const struct device_config *config, const char *state_dir,
                               struct device *device, mono_time origin, mono_time now);
void station_destroy(struct station *station);
// Turns to an equal configuration, so that the old one can be released.
void station_rebind(struct station *station, const struct device_config *config, const char *state_dir);
// Stops polling, and gives up all jobs but a write that has begun. It can be destroyed once it has no tasks.
void station_retire(struct station *station, const char *why, mono_time now);
void station_accept(struct station *station, struct job *job, struct instant now);

// Takes the steps that need no wire, sets what waits for it, and lowers `wake` to when that may change.
void station_bid(struct station *station, struct instant now, bool (*is_synchronised)(void),
                 struct bids *bids, mono_time *wake);
// False if the bid turns out to need no exchange.
bool station_send(struct station *station, enum urgency urgency, struct instant now,
                  struct exchange *exchange);
void station_hear(struct station *station, const struct exchange *exchange, const struct answer *answer,
                  struct instant now);
// Whether the exchange in hand must not be shown.
bool station_is_secretive(const struct station *station);
