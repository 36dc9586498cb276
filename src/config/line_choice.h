// The settings that a bus gives its devices, and that a device may give itself.
#pragma once

#include "config/loading.h"

#define LINE_CHOICE_KEYS "baud", "parity", "stop_bits", "timeout", "retries"

struct line_choice {
    struct line line;
    duration timeout;
    unsigned retries;
    // Where each was chosen, or NULL.
    const struct node *baud_at, *parity_at, *stop_bits_at, *timeout_at;
};

// Replaces what `map` has keys for.
void line_choice_read(struct line_choice *choice, const struct node *map, struct problems *problems);
// What was chosen, over `fallback`.
struct line line_choice_over(const struct line_choice *choice, struct line fallback);
// Reports settings that the device cannot do.
void line_choice_check(const struct line_choice *choice, const struct device_config *device,
                       struct problems *problems);
