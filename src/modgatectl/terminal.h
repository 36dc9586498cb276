// Text for people. Whatever is printed through here cannot send control sequences to a terminal.
#pragma once

#include "base/buffer.h"

#include <stdbool.h>
#include <stdio.h>

enum style {
    STYLE_PLAIN,
    STYLE_BOLD,
    STYLE_DIM,
    STYLE_GOOD,
    STYLE_WARNING,
    STYLE_BAD
};

void terminal_prepare(void);
// Adds the text with U+FFFD for all that is not printable, line ends included. Returns its width in columns.
size_t terminal_make_safe(const char *text, struct buffer *safe);
// The style shows only where `stream` is a terminal that wants colour.
void terminal_put(FILE *stream, enum style style, const char *text);
// Adds the line's end.
PRINTF_LIKE(3) void terminal_line(FILE *stream, enum style style, const char *format, ...);
// A line on standard error, after the program's name.
PRINTF_LIKE(1) void terminal_complain(const char *format, ...);
// A line on standard error that the next one replaces, if that is a terminal; else nothing.
// Any other output removes it.
PRINTF_LIKE(1) void terminal_progress(const char *format, ...);
void terminal_progress_end(void);
bool terminal_shows_progress(void);
