// Something that a face asks of a bus, and its outcome.
#pragma once

#include "modbus/link.h"
#include "store/device.h"

enum outcome {
    OUTCOME_OK,
    OUTCOME_NOT_FOUND,
    OUTCOME_READ_ONLY,
    OUTCOME_CONFIRMATION_REQUIRED,
    OUTCOME_LOCKED,
    OUTCOME_WRONG_STATE,
    OUTCOME_NOT_APPLIED,
    OUTCOME_INVALID_VALUE,
    OUTCOME_WRITE_BUDGET,
    OUTCOME_DEVICE_REFUSED,
    OUTCOME_UNAVAILABLE, // no write was sent
    OUTCOME_NO_REPLY,    // what became of it is unknown
};
// "ok", then the error codes of the REST API.
extern const char *const outcome_names[];

enum job_kind {
    JOB_READ,
    JOB_WRITE,
    JOB_READ_REGISTERS,
    JOB_UNLOCK_RESET,
    JOB_EXCHANGE
};

struct job_item {
    uint32_t point;
    struct value value; // to write
    uint16_t *words;    // or the registers to write, which are decoded and then checked as a value

    bool written;           // the device took a write; false also when it held the value already
    struct reading reading; // what the device holds; for a command, the value that was sent
    bool confirmed;         // the device holds the value now
    char before[48];        // the value that it replaced, for the log; or ""
    struct error note;      // what else the user must know or do; or ""
};

struct job {
    enum job_kind kind;
    struct device *device; // retained; NULL for JOB_EXCHANGE

    // JOB_READ and JOB_WRITE
    struct job_item *items;
    size_t item_count;
    bool confirm;
    bool dry_run; // check against fresh values, and send no write
    char who[80]; // for the log, such as "http 127.0.0.1"

    // JOB_READ_REGISTERS
    enum table table;
    uint16_t address, count;
    uint16_t *words;

    // JOB_EXCHANGE
    char *bus;
    struct exchange *exchange;
    mono_time not_before;
    duration spacing; // from the last such exchange with this unit id, on whatever line settings
    struct answer *answer;
    struct link_counters link; // after the exchange
    bool is_postponed;         // with OUTCOME_UNAVAILABLE: it has only waited long, and may be submitted anew

    // Called exactly once, on any thread, perhaps before engine_submit() returns. It must not block. The job
    // is the caller's again from then on.
    void (*done)(struct job *job);
    void *context;

    enum outcome outcome;
    struct error detail;   // the cause and the fix
    uint32_t failed_point; // or NO_POINT
    uint8_t exception;     // with OUTCOME_DEVICE_REFUSED
    duration retry_after;  // with OUTCOME_WRITE_BUDGET

    // The engine's.
    struct job *next;
    atomic_uint *queued; // the count that it is part of; or NULL
    mono_time expires;
};

// Reads the points that are then added from the device itself. Those that the unit lacks come back as
// `unsupported` readings.
struct job *job_create_read(struct device *device);
struct job *job_create_write(struct device *device, const char *who);
// `value` is NULL for a read. Add a point once.
void job_add(struct job *job, uint32_t point, const struct value *value);
// The write of the points in these registers. NULL if one of them belongs to no writable point, or a point
// is covered only in part.
struct job *job_create_register_write(struct device *device, const char *who, enum table table,
                                      uint16_t address, const uint16_t *words, uint16_t count);
// Keeps the device's rules: a long read is split, and a device that limits its request rate is answered for
// from its last readings. What a read would clear is refused as an illegal address.
struct job *job_create_register_read(struct device *device, enum table table, uint16_t address,
                                     uint16_t count);
// Allows one more unlock attempt; needs `confirm`.
struct job *job_create_unlock_reset(struct device *device, const char *who);
// Sends one request as it is, in time that polling can spare. With OUTCOME_OK, `answer` tells what came back.
// It must be a read. A configured unit's timing rules are kept.
struct job *job_create_exchange(const char *bus, const struct exchange *exchange);
void job_destroy(struct job *job);

// For the engine. Sets the outcome and its words, and returns false.
PRINTF_LIKE(4) bool job_fail(struct job *job, enum outcome outcome, uint32_t point, const char *format, ...);
// Logs a write, and hands the job back.
void job_complete(struct job *job);
