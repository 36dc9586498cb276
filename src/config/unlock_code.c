#include "config/unlock_code.h"

#include "config/secret.h"

#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

// A wrong code can shut the device, so a digit too few is refused rather than padded.
static bool part_encode(const char *text, enum point_type type, uint16_t *word) {
    bool hex = type != TYPE_BCD16 && (strncmp(text, "0x", 2) == 0 || strncmp(text, "0X", 2) == 0);
    const char *digits = hex ? text + 2 : text;
    size_t count = strspn(digits, hex ? DIGITS "abcdefABCDEF" : DIGITS);
    unsigned long value = strtoul(digits, NULL, hex || type == TYPE_BCD16 ? 16 : 10);
    *word = (uint16_t)value;
    return !digits[count] && (type == TYPE_BCD16 ? count == 4 : count > 0) && value <= UINT16_MAX;
}

static void part_read(struct loading *loading, const struct node *map, size_t index,
                      struct device_config *device) {
    const struct unlock *unlock = device->profile->unlock;
    struct secret secret;
    if (secret_read(loading, map, unlock->parts[index], &secret) &&
        !part_encode(secret.text, unlock->type, &device->unlock_code[index])) {
        problems_add(loading->problems, secret.at, "%s must be %s", unlock->parts[index],
                     unlock->type == TYPE_BCD16 ? "exactly four digits, with any leading zeros"
                                                : "a whole number from 0 to 65535");
    }
}

void unlock_code_read(struct loading *loading, const struct node *map, struct device_config *device) {
    const struct unlock *unlock = device->profile->unlock;
    if (map && !unlock) {
        problems_add(loading->problems, map->at, "profile %s has no unlock code: remove unlock",
                     device->profile->name);
    }
    if (!map || !unlock) {
        return;
    }
    char file_keys[UNLOCK_PART_LIMIT][2 * NAME_LIMIT];
    const char *keys[2 * UNLOCK_PART_LIMIT + 1] = {0};
    for (size_t i = 0; i < unlock->part_count; i++) {
        text_print(file_keys[i], sizeof(file_keys[i]), "%s_file", unlock->parts[i]);
        keys[2 * i] = unlock->parts[i];
        keys[2 * i + 1] = file_keys[i];
    }
    if (!read_secret_map(map, "unlock", keys, loading->problems)) {
        return;
    }
    for (size_t i = 0; i < unlock->part_count; i++) {
        if (!node_get(map, unlock->parts[i]) && !node_get(map, file_keys[i])) {
            problems_add(loading->problems, map->at, "unlock needs %s or %s", unlock->parts[i], file_keys[i]);
        }
        part_read(loading, map, i, device);
    }
    device->has_unlock_code = true;
}
