#include "engine/write/ledger.h"

#include "base/file.h"
#include "base/hash.h"
#include "base/log.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

enum {
    FORMAT_VERSION_NOW = 1,
    FILE_LIMIT = 1 << 20,
    PRINT_SIZE = 17
};

#define HOW_TO_RESET                                                                                         \
    "if you are sure of the code and can reach the device's panel, run `modgatectl unlock-reset %s "         \
    "--confirm`"

// The file, locked, as it concerns one device.
struct ledger {
    const struct device_config *device;
    char *path;
    int lock;
    json_t *root, *attempts;
    char code[PRINT_SIZE], identity[PRINT_SIZE];
};

static void ledger_close(struct ledger *ledger) {
    json_decref(ledger->root);
    free(ledger->path);
    if (ledger->lock >= 0) {
        close(ledger->lock);
    }
}

// It tells codes apart, and keeps them from a casual reader. What guards them is the file's mode.
static void fingerprint(const uint16_t *parts, size_t count, char out[PRINT_SIZE]) {
    uint64_t hash = HASH_START;
    for (size_t i = 0; i < count; i++) {
        hash = hash_number(hash, parts[i]);
    }
    text_print(out, PRINT_SIZE, "%016" PRIx64, hash);
}

static bool is_well_formed(json_t *root) {
    json_t *attempts = json_object_get(root, "attempts"), *attempt = NULL;
    size_t i = 0;
    json_array_foreach(attempts, i, attempt) {
        const char *text = NULL;
        int number = 0;
        if (json_unpack(attempt, "{s:s, s:i, s:s, s:s, s:s}", "address", &text, "unit_id", &number,
                        "identity", &text, "code", &text, "right_code", &text)) {
            return false;
        }
    }
    return json_is_array(attempts) &&
           json_integer_value(json_object_get(root, "version")) == FORMAT_VERSION_NOW;
}

static bool ledger_load(struct ledger *ledger, struct error *error) {
    struct buffer content = {0};
    bool found = file_read(ledger->path, FILE_LIMIT, &content, error);
    if (!found && errno != ENOENT) {
        buffer_release(&content);
        return false;
    }
    ledger->root = found ? json_loadb(buffer_text(&content), content.length, 0, NULL)
                         : json_pack("{s:i, s:[]}", "version", FORMAT_VERSION_NOW, "attempts");
    buffer_release(&content);
    ledger->attempts = json_object_get(ledger->root, "attempts");
    return is_well_formed(ledger->root) ||
           error_set(error, "%s is damaged or from a newer modgate; remove it only if no wrong code was sent",
                     ledger->path);
}

static bool ledger_open(struct ledger *ledger, const char *state_dir, const struct device_config *device,
                        struct error *error) {
    const struct unlock *unlock = device->profile->unlock;
    *ledger = (struct ledger){.device = device, .path = text_format("%s/unlock.json", state_dir), .lock = -1};
    fingerprint(device->unlock_code, unlock->part_count, ledger->code);
    if (unlock->identity >= 0 && device->has_unlock_code) {
        fingerprint(&device->unlock_code[unlock->identity], 1, ledger->identity);
    }
    if (folder_create(state_dir, 0750, error)) {
        ledger->lock = open(state_dir, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
        if (ledger->lock < 0 || flock(ledger->lock, LOCK_EX) != 0) {
            error_set(error, "cannot lock %s: %s", state_dir, strerror(errno));
        } else if (ledger_load(ledger, error)) {
            return true;
        }
    }
    return error_prefix(error, "no unlock code is sent while wrong ones cannot be counted");
}

static bool ledger_save(const struct ledger *ledger, struct error *error) {
    char *text = json_dumps(ledger->root, JSON_INDENT(2));
    bool saved = text ? file_replace(ledger->path, text, strlen(text), 0600, error)
                      : error_set(error, "cannot write %s", ledger->path);
    free(text);
    return saved;
}

static bool has_text(const json_t *attempt, const char *key, const char *text) {
    return strcmp(json_string_value(json_object_get(attempt, key)), text) == 0;
}

// A unit is known by its place on the wire and by its identity, so that changing either clears nothing.
static bool concerns(const struct ledger *ledger, const json_t *attempt) {
    return (has_text(attempt, "address", ledger->device->bus->address) &&
            json_integer_value(json_object_get(attempt, "unit_id")) == ledger->device->unit_id) ||
           (*ledger->identity && has_text(attempt, "identity", ledger->identity));
}

struct tally {
    unsigned attempts;
    bool has_this_code, is_reset;
    bool is_proven; // this code has worked since the last failure
};

static struct tally ledger_tally(const struct ledger *ledger) {
    struct tally tally = {.is_reset = true, .is_proven = true};
    json_t *attempt = NULL;
    size_t i = 0;
    json_array_foreach(ledger->attempts, i, attempt) {
        if (concerns(ledger, attempt)) {
            tally.attempts++;
            tally.has_this_code |= has_text(attempt, "code", ledger->code);
            tally.is_proven &= has_text(attempt, "right_code", ledger->code);
            tally.is_reset &= json_is_true(json_object_get(attempt, "reset"));
        }
    }
    return tally;
}

static bool ledger_judge(const struct ledger *ledger, struct error *error) {
    struct tally tally = ledger_tally(ledger);
    unsigned fatal = ledger->device->profile->unlock->max_attempts;
    if (tally.is_reset || tally.is_proven) {
        return true;
    }
    if (tally.attempts + 1 >= fatal) {
        return error_set(
            error,
            "%u unlock attempts have failed or have an unknown outcome, and %u wrong codes switch the "
            "device's port off; " HOW_TO_RESET,
            tally.attempts, fatal, ledger->device->name);
    }
    return !tally.has_this_code ||
           error_set(
               error,
               "this unlock code has failed or its outcome is unknown, so it is not sent again; correct "
               "`unlock` in the configuration, or, " HOW_TO_RESET,
               ledger->device->name);
}

bool ledger_permits(const char *state_dir, const struct device_config *device, struct error *error) {
    struct ledger ledger;
    bool permitted = ledger_open(&ledger, state_dir, device, error) && ledger_judge(&ledger, error);
    ledger_close(&ledger);
    return permitted;
}

static bool ledger_add(struct ledger *ledger, struct error *error) {
    char time[TIME_TEXT_SIZE];
    wall_time_format(clock_wall(), time);
    json_t *attempt = json_pack("{s:s, s:s, s:i, s:s, s:s, s:s, s:b}", "time", time, "address",
                                ledger->device->bus->address, "unit_id", ledger->device->unit_id, "identity",
                                ledger->identity, "code", ledger->code, "right_code", "", "reset", false);
    if (json_array_append_new(ledger->attempts, attempt) != 0) {
        return error_set(error, "cannot record the unlock attempt in %s, so it is not sent", ledger->path);
    }
    return ledger_save(ledger, error) ||
           error_prefix(error, "the unlock code is not sent, as the attempt cannot be recorded");
}

bool ledger_begin(const char *state_dir, const struct device_config *device, struct error *error) {
    struct ledger ledger;
    bool recorded = ledger_open(&ledger, state_dir, device, error) && ledger_judge(&ledger, error) &&
                    ledger_add(&ledger, error);
    ledger_close(&ledger);
    return recorded;
}

// The device may go on counting wrong codes past a right one, so the earlier attempts stay on record.
static void ledger_remove(struct ledger *ledger, bool was_right) {
    bool removed = false;
    for (size_t i = json_array_size(ledger->attempts); i-- > 0;) {
        json_t *attempt = json_array_get(ledger->attempts, i);
        if (concerns(ledger, attempt) && !removed) {
            removed = json_array_remove(ledger->attempts, i) == 0;
        } else if (concerns(ledger, attempt) && was_right) {
            json_object_set_new(attempt, "right_code", json_string(ledger->code));
            json_object_set_new(attempt, "reset", json_false());
        }
    }
}

void ledger_clear(const char *state_dir, const struct device_config *device, bool was_right) {
    struct ledger ledger;
    struct error error;
    bool cleared = ledger_open(&ledger, state_dir, device, &error);
    if (cleared) {
        ledger_remove(&ledger, was_right);
        cleared = ledger_save(&ledger, &error);
    }
    if (!cleared) {
        log_error("%s: its unlock code stays on record as failed: %s", device->name, error.text);
    }
    ledger_close(&ledger);
}

bool ledger_reset(const char *state_dir, const struct device_config *device, struct error *error) {
    struct ledger ledger;
    bool reset = ledger_open(&ledger, state_dir, device, error);
    if (reset) {
        json_t *attempt = NULL;
        size_t i = 0;
        json_array_foreach(ledger.attempts, i, attempt) {
            if (concerns(&ledger, attempt)) {
                json_object_set_new(attempt, "reset", json_true());
            }
        }
        reset = ledger_save(&ledger, error);
    }
    ledger_close(&ledger);
    return reset;
}
