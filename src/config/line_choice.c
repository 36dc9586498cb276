#include "config/line_choice.h"

#include <ctype.h>

enum {
    LOWEST_BAUD = 50,
    HIGHEST_BAUD = 12000000,
    RETRY_LIMIT = 10
};

void line_choice_read(struct line_choice *choice, const struct node *map, struct problems *problems) {
    int64_t number;
    int parity;
    const struct node *node = node_get(map, "baud");
    if (read_integer(node, "baud", LOWEST_BAUD, HIGHEST_BAUD, &number, problems)) {
        choice->line.baud = (uint32_t)number;
        choice->baud_at = node;
    }
    node = node_get(map, "parity");
    if (read_choice(node, "parity", parity_names, &parity, problems)) {
        choice->line.parity = (enum parity)parity;
        choice->parity_at = node;
    }
    node = node_get(map, "stop_bits");
    if (read_integer(node, "stop_bits", 1, 2, &number, problems)) {
        choice->line.stop_bits = (uint8_t)number;
        choice->stop_bits_at = node;
    }
    node = node_get(map, "timeout");
    if (read_duration(node, "timeout", MILLISECOND, MINUTE, &choice->timeout, problems)) {
        choice->timeout_at = node;
    }
    if (read_integer(node_get(map, "retries"), "retries", 0, RETRY_LIMIT, &number, problems)) {
        choice->retries = (unsigned)number;
    }
}

struct line line_choice_over(const struct line_choice *choice, struct line fallback) {
    return (struct line){
        .baud = choice->baud_at ? choice->line.baud : fallback.baud,
        .parity = choice->parity_at ? choice->line.parity : fallback.parity,
        .stop_bits = choice->stop_bits_at ? choice->line.stop_bits : fallback.stop_bits,
    };
}

static void check_baud(const struct node *at, const struct device_config *device, struct problems *problems) {
    const struct profile *profile = device->profile;
    struct buffer list = {0};
    bool possible = profile->baud_count == 0;
    for (size_t i = 0; i < profile->baud_count; i++) {
        possible |= profile->bauds[i] == device->line.baud;
        buffer_print(&list, "%s%u", i ? ", " : "", (unsigned)profile->bauds[i]);
    }
    if (!possible) {
        problems_add(problems, at->at, "device '%s' (%s) cannot do %u baud: give it a baud of %s",
                     device->name, profile->name, (unsigned)device->line.baud, buffer_text(&list));
    }
    buffer_release(&list);
}

static void check_framing(const struct node *at, const struct device_config *device,
                          struct problems *problems) {
    const struct profile *profile = device->profile;
    const struct line *line = &device->line;
    struct buffer list = {0};
    bool possible = profile->framing_count == 0;
    for (size_t i = 0; i < profile->framing_count; i++) {
        const struct framing *framing = &profile->framings[i];
        possible |= framing->parity == line->parity && framing->stop_bits == line->stop_bits;
        buffer_print(&list, "%s{parity: %s, stop_bits: %d}", i ? " or " : "", parity_names[framing->parity],
                     framing->stop_bits);
    }
    if (!possible) {
        problems_add(problems, at->at, "device '%s' (%s) cannot do 8%c%d: give it %s", device->name,
                     profile->name, toupper(parity_names[line->parity][0]), line->stop_bits,
                     buffer_text(&list));
    }
    buffer_release(&list);
}

void line_choice_check(const struct line_choice *choice, const struct device_config *device,
                       struct problems *problems) {
    if (choice->baud_at) {
        check_baud(choice->baud_at, device, problems);
    }
    const struct node *framing_at = choice->parity_at ? choice->parity_at : choice->stop_bits_at;
    if (framing_at) {
        check_framing(framing_at, device, problems);
    }
}
