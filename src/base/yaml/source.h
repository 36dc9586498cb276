// A text file as editors save it, made into the plain UTF-8 that libyaml takes.
#pragma once

#include "base/yaml/problems.h"

// U+FFFD, which stands for each control character and each byte that is no UTF-8. It is harmless in a
// comment, and shows the reader of a value that something was lost.
#define SOURCE_UNREADABLE "\xEF\xBF\xBD"

// Decodes UTF-8, UTF-16 or UTF-32, drops byte-order marks, ends lines in LF, and takes tabs off lines that
// are blank or comments. Lines and columns stay as an editor counts them. False if the file is no text.
bool source_decode(const char *name, const void *bytes, size_t length, struct buffer *text,
                   struct problems *problems);
// Whether a tab is among the blanks that this line (from 1) starts with.
bool source_indents_with_tab(const char *text, unsigned line);
