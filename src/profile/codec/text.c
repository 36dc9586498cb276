#include "profile/codec/text.h"

#include "profile/codec/bits.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <string.h>

enum {
    STRING_LIMIT = 2 * POINT_REGISTER_LIMIT
};

// The length of the UTF-8 character that starts here; 0 if none does.
static size_t utf8_length(const unsigned char *bytes) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    if (bytes[0] < 0x80) {
        return 1;
    }
    if (bytes[0] < 0xC0 || bytes[0] > 0xF7) {
        return 0;
    }
    size_t length = bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : 4;
    uint32_t character = bytes[0] & 0x7FU >> length;
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80) {
            return 0;
        }
        character = character << 6 | (bytes[i] & 0x3F);
    }
    bool is_surrogate = character >= 0xD800 && character <= 0xDFFF;
    return character >= least[length] && character <= 0x10FFFF && !is_surrogate ? length : 0;
}

// The same, but 0 for a control character too.
static size_t printable_length(const char *text) {
    const unsigned char *bytes = (const unsigned char *)text;
    bool is_control = bytes[0] < 0x20 || bytes[0] == 0x7F || (bytes[0] == 0xC2 && bytes[1] < 0xA0);
    return is_control ? 0 : utf8_length(bytes);
}

// A device may send any bytes: each that is no part of a printable character becomes U+FFFD.
static void value_set_mended(struct value *value, const char *bytes) {
    static const char replacement[] = "\xEF\xBF\xBD";
    char text[VALUE_TEXT_SIZE];
    size_t used = 0;
    while (*bytes) {
        size_t length = printable_length(bytes), size = length ? length : sizeof(replacement) - 1;
        if (used + size >= sizeof(text)) {
            break;
        }
        memcpy(text + used, length ? bytes : replacement, size);
        used += size;
        bytes += length ? length : 1;
    }
    text[used] = '\0';
    value_set_text(value, text);
}

static void string_decode(const struct point *point, const uint16_t *words, struct value *value) {
    char bytes[STRING_LIMIT + 1] = {0};
    for (size_t i = 0; i < point->count; i++) {
        uint16_t word = bits_order_word(point, words[i]);
        bytes[2 * i] = (char)(word >> 8);
        bytes[2 * i + 1] = (char)word;
    }
    // Devices pad with NULs, with spaces, or with erased flash.
    for (size_t end = strlen(bytes); end > 0 && strchr(" \xFF", bytes[end - 1]); end--) {
        bytes[end - 1] = '\0';
    }
    value_set_mended(value, bytes);
}

static bool string_encode(const struct point *point, const char *text, uint16_t *words, struct error *error) {
    size_t length = strlen(text), room = 2 * (size_t)point->count;
    if (length > room) {
        return error_set(error, "the text has %zu bytes; give at most %zu", length, room);
    }
    for (const char *rest = text; *rest; rest += printable_length(rest)) {
        if (!printable_length(rest)) {
            return error_set(error, "give UTF-8 text without control characters");
        }
    }
    unsigned char bytes[STRING_LIMIT + 1] = {0};
    memcpy(bytes, text, length + 1);
    for (size_t i = 0; i < point->count; i++) {
        words[i] = bits_order_word(point, (uint16_t)(bytes[2 * i] << 8 | bytes[2 * i + 1]));
    }
    return true;
}

static bool ipv4_decode(const struct point *point, const uint16_t *words, struct value *value) {
    unsigned parts[4];
    for (unsigned i = 0; i < 4; i++) {
        parts[i] = point->count == 4 ? bits_order_word(point, words[i])
                                     : (unsigned)(bits_get(point, words) >> (24 - 8 * i) & 0xFF);
    }
    char text[32];
    text_print(text, sizeof(text), "%u.%u.%u.%u", parts[0], parts[1], parts[2], parts[3]);
    return value_set_text(value, text) && (parts[0] | parts[1] | parts[2] | parts[3]) <= 0xFF;
}

static bool ipv4_encode(const struct point *point, const char *text, uint16_t *words, struct error *error) {
    struct in_addr parsed;
    if (inet_pton(AF_INET, text, &parsed) != 1) {
        return error_set(error, "give an IPv4 address such as \"192.0.2.10\"");
    }
    uint32_t address = ntohl(parsed.s_addr);
    if (point->count != 4) {
        bits_put(point, address, words);
        return true;
    }
    for (unsigned i = 0; i < 4; i++) {
        words[i] = bits_order_word(point, address >> (24 - 8 * i) & 0xFF);
    }
    return true;
}

static void version_decode(const struct point *point, const uint16_t *words, struct value *value) {
    unsigned bits = (unsigned)bits_get(point, words);
    char text[32];
    text_print(text, sizeof(text), "%u.%02u", bits >> 8, bits & 0xFF);
    value_set_text(value, text);
}

static bool version_encode(const struct point *point, const char *text, uint16_t *words,
                           struct error *error) {
    char *end;
    unsigned long major = strtoul(text, &end, 10), minor = *end == '.' ? strtoul(end + 1, NULL, 10) : 0;
    struct value read_back;
    bits_put(point, major << 8 | minor, words);
    version_decode(point, words, &read_back);
    return strcmp(read_back.text, text) == 0 || error_set(error, "give a version such as \"1.01\"");
}

static bool take(const char **text, const char *word) {
    bool found = strncmp(*text, word, strlen(word)) == 0;
    *text += found ? strlen(word) : 0;
    return found;
}

// Shows the field that follows a "{", and returns what follows its "}"; NULL if it is no field.
static const char *field_show(const struct point *point, const uint16_t *words, const char *field,
                              struct buffer *out) {
    char *end;
    unsigned long index = strtoul(field, &end, 10), width = 0;
    if (end == field || index >= point->count) {
        return NULL;
    }
    field = end;
    unsigned number = bits_order_word(point, words[index]);
    number = take(&field, ".high") ? number >> 8 : take(&field, ".low") ? number & 0xFF : number;
    bool hex = false, letter = false;
    while (take(&field, ":")) {
        width += strtoul(field, &end, 10);
        field = end;
        hex |= take(&field, "hex");
        letter |= take(&field, "char");
    }
    if (!take(&field, "}") || width >= VALUE_TEXT_SIZE) {
        return NULL;
    }
    if (!letter) {
        buffer_print(out, hex ? "%0*X" : "%0*u", (int)width, number);
    } else if (number) {
        buffer_print(out, "%c", number < 0x80 ? (int)number : 0xFF);
    }
    return field;
}

static void pattern_decode(const struct point *point, const uint16_t *words, struct value *value) {
    struct buffer text = {0};
    for (const char *rest = point->pattern; *rest;) {
        const char *after = *rest == '{' ? field_show(point, words, rest + 1, &text) : NULL;
        if (after) {
            rest = after;
        } else {
            buffer_add(&text, rest++, 1);
        }
    }
    value_set_mended(value, buffer_text(&text));
    buffer_release(&text);
}

bool text_decode(const struct point *point, const uint16_t *words, struct value *value) {
    switch (point->format) {
    case FORMAT_IPV4:
        return ipv4_decode(point, words, value);
    case FORMAT_VERSION:
        version_decode(point, words, value);
        return true;
    case FORMAT_PATTERN:
        pattern_decode(point, words, value);
        return true;
    default:
        string_decode(point, words, value);
        return true;
    }
}

bool text_encode(const struct point *point, const char *text, uint16_t *words, struct error *error) {
    switch (point->format) {
    case FORMAT_IPV4:
        return ipv4_encode(point, text, words, error);
    case FORMAT_VERSION:
        return version_encode(point, text, words, error);
    case FORMAT_PATTERN:
        return error_set(error, "text made from a pattern cannot be turned back into registers");
    default:
        return string_encode(point, text, words, error);
    }
}
