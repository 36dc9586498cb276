#include "base/yaml/problems.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    LISTED_LIMIT = 50,
    CAUSE_SIZE = 640
};

bool problems_full(const struct problems *problems) {
    return problems->listed >= LISTED_LIMIT;
}

static void count_unlisted(struct problems *problems) {
    problems->text.length = problems->listed_length;
    buffer_print(&problems->text, "and %zu more\n", ++problems->unlisted);
}

static bool is_listed(const struct problems *problems, const struct buffer *line) {
    for (const char *old = buffer_text(&problems->text); *old; old = strchr(old, '\n') + 1) {
        if (strncmp(old, line->data, line->length) == 0) {
            return true;
        }
    }
    return false;
}

static void line_format(struct buffer *line, struct position at, const char *cause, const char *suggested) {
    buffer_print(line, "%s:%u:%u: %s", at.file ? at.file : "", at.line ? at.line : 1,
                 at.column ? at.column : 1, cause);
    if (suggested) {
        buffer_print(line, "; did you mean '%s'?", suggested);
    }
    // Quoted text must not forge a line or steer a terminal.
    for (size_t i = 0; i < line->length; i++) {
        if ((unsigned char)line->data[i] < ' ' || line->data[i] == 0x7F) {
            line->data[i] = '?';
        }
    }
    buffer_add_text(line, "\n");
}

__attribute__((format(printf, 4, 0))) static void add(struct problems *problems, struct position at,
                                                      const char *suggested, const char *format,
                                                      va_list arguments) {
    problems->count++;
    if (problems_full(problems)) {
        count_unlisted(problems);
        return;
    }
    char cause[CAUSE_SIZE];
    vsnprintf(cause, sizeof(cause), format, arguments);
    text_mend_end(cause);
    struct buffer line = {0};
    line_format(&line, at, cause, suggested);
    if (!is_listed(problems, &line)) {
        buffer_add(&problems->text, line.data, line.length);
        problems->listed++;
        problems->listed_length = problems->text.length;
    }
    buffer_release(&line);
}

void problems_add(struct problems *problems, struct position at, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add(problems, at, NULL, format, arguments);
    va_end(arguments);
}

void problems_suggest(struct problems *problems, struct position at, const char *suggested,
                      const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    add(problems, at, suggested, format, arguments);
    va_end(arguments);
}

void problems_release(struct problems *problems) {
    buffer_release(&problems->text);
    *problems = (struct problems){0};
}
