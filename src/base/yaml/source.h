// A text file as editors save it, made into the plain UTF-8 that libyaml takes.
#pragma once

#include "base/yaml/problems.h"

// U+FFFD, which stands for each control character and each byte that is no UTF-8. It is harmless in a
// comment, and shows the reader of a value that something was lost.
#define SOURCE_UNREADABLE "\xEF\xBF\xBD"

// Decodes UTF-8, UTF-16 or UTF-32, drops byte-order marks, and ends lines in LF. Lines and columns stay as an
// editor counts them. False if the file is no text.
bool source_decode(const char *name, const void *bytes, size_t length, struct buffer *text,
                   struct problems *problems);
// Makes spaces of the blanks that nobody sees and libyaml trips over: no-break spaces, and tabs on lines that
// are empty or comments.
void source_tidy_blanks(struct buffer *text);
// The cause and the fix of a syntax error on this line (from 1) if it is a familiar slip, else NULL.
const char *source_line_mistake(const char *text, unsigned line);
