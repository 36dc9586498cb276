#include "base/yaml/source.h"

#include <stdint.h>
#include <string.h>

enum {
    UNREADABLE = 0xFFFD,
    BYTE_ORDER_MARK = 0xFEFF,
    DOS_END_OF_FILE = 0x1A
};

struct decoder {
    const uint8_t *next, *end;
    size_t width; // bytes a code unit
    bool big_endian;
};

// As in section 5.2 of the YAML specification: by the mark, else by the zeros in a first ASCII character.
static struct decoder decoder_for(const uint8_t *bytes, size_t length) {
    struct decoder decoder = {bytes, bytes + length, 1, false};
    if (length < 2) {
        return decoder;
    }
    bool little = (bytes[0] == 0xFF && bytes[1] == 0xFE) || (bytes[0] && !bytes[1]);
    decoder.big_endian = (bytes[0] == 0xFE && bytes[1] == 0xFF) || !bytes[0];
    if (little || decoder.big_endian) {
        bool wide = length >= 4 && (little ? !bytes[2] && !bytes[3] : !bytes[0] && !bytes[1]);
        decoder.width = wide ? 4 : 2;
    }
    return decoder;
}

static uint32_t next_utf8(struct decoder *decoder) {
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    uint8_t lead = *decoder->next++;
    if (lead < 0x80) {
        return lead;
    }
    size_t followers = (size_t)(lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0);
    if (followers == 0 || lead > 0xF4 || (size_t)(decoder->end - decoder->next) < followers) {
        return UNREADABLE;
    }
    uint32_t character = lead & (0x3FU >> followers);
    for (size_t i = 0; i < followers; i++) {
        if ((decoder->next[i] & 0xC0) != 0x80) {
            return UNREADABLE;
        }
        character = character << 6 | (decoder->next[i] & 0x3FU);
    }
    decoder->next += followers;
    return character < least[followers] ? UNREADABLE : character;
}

static uint32_t next_unit(struct decoder *decoder) {
    if ((size_t)(decoder->end - decoder->next) < decoder->width) {
        decoder->next = decoder->end;
        return UNREADABLE;
    }
    uint32_t unit = 0;
    for (size_t i = 0; i < decoder->width; i++) {
        unit = unit << 8 | decoder->next[decoder->big_endian ? i : decoder->width - 1 - i];
    }
    decoder->next += decoder->width;
    return unit;
}

static uint32_t next_character(struct decoder *decoder) {
    if (decoder->width == 1) {
        return next_utf8(decoder);
    }
    uint32_t unit = next_unit(decoder);
    if (unit >> 10 == 0xD800 >> 10) {
        struct decoder ahead = *decoder;
        uint32_t low = next_unit(&ahead);
        if (low >> 10 == 0xDC00 >> 10) {
            *decoder = ahead;
            return 0x10000 + ((unit & 0x3FF) << 10 | (low & 0x3FF));
        }
    }
    return unit;
}

// libyaml would end a comment at U+0085, U+2028 and U+2029, where no editor shows a new line.
static bool is_printable(uint32_t c) {
    if (c < 0xA0) {
        return c == '\t' || c == '\n' || (c >= ' ' && c < 0x7F);
    }
    return c != 0x2028 && c != 0x2029 && (c < 0xD800 || c > 0xDFFF) && c != 0xFFFE && c != 0xFFFF &&
           c <= 0x10FFFF;
}

static void add_utf8(struct buffer *text, uint32_t character) {
    static const uint8_t leads[] = {0, 0xC0, 0xE0, 0xF0};
    size_t followers = (size_t)(character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    uint8_t bytes[4];
    for (size_t i = followers; i > 0; i--, character >>= 6) {
        bytes[i] = 0x80 | (character & 0x3F);
    }
    bytes[0] = (uint8_t)(leads[followers] | character);
    buffer_add(text, bytes, followers + 1);
}

bool source_decode(const char *name, const void *bytes, size_t length, struct buffer *text,
                   struct problems *problems) {
    struct decoder decoder = decoder_for(length ? bytes : "", length);
    struct position at = {name, 1, 1};
    buffer_add(text, "", 0);
    for (uint32_t previous = 0, c; decoder.next < decoder.end; previous = c) {
        c = next_character(&decoder);
        if (c == 0) {
            problems_add(problems, at, "a NUL byte: the file is damaged or is no text; save it as UTF-8");
            return false;
        }
        if (c == '\r' || (c == '\n' && previous != '\r')) {
            add_utf8(text, '\n');
            at = (struct position){name, at.line + 1, 1};
        } else if (c != '\n' && c != BYTE_ORDER_MARK &&
                   (c != DOS_END_OF_FILE || decoder.next < decoder.end)) {
            add_utf8(text, is_printable(c) ? c : UNREADABLE);
            at.column++;
        }
    }
    return true;
}

static char *line_after(const char *line) {
    char *end = strchrnul(line, '\n');
    return *end ? end + 1 : end;
}

static void untab_empty_lines(char *text) {
    for (char *line = text; *line; line = line_after(line)) {
        size_t blanks = strspn(line, " \t");
        if (line[blanks] == '\n' || line[blanks] == '#' || line[blanks] == '\0') {
            memset(line, ' ', blanks);
        }
    }
}

static void replace_no_break_spaces(struct buffer *text) {
    char *out = text->data;
    for (const char *in = text->data; *in; in++) {
        if (in[0] == '\xC2' && in[1] == '\xA0') {
            *out++ = ' ';
            in++;
        } else {
            *out++ = *in;
        }
    }
    *out = '\0';
    text->length = (size_t)(out - text->data);
}

void source_tidy_blanks(struct buffer *text) {
    replace_no_break_spaces(text);
    untab_empty_lines(text->data);
}

const char *source_line_mistake(const char *text, unsigned line) {
    for (; line > 1 && *text; line--) {
        text = line_after(text);
    }
    text += strspn(text, " ");
    if (strncmp(text, "```", 3) == 0) {
        return "a Markdown code fence was copied along: remove this line";
    }
    return *text == '\t' ? "a tab as indentation: indent with spaces" : NULL;
}
