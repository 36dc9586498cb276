#include "modgatectl/terminal.h"

#include <locale.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <wchar.h>

#define REPLACEMENT "\xEF\xBF\xBD"

static const char *const style_codes[] = {
    [STYLE_BOLD] = "1", [STYLE_DIM] = "2", [STYLE_GOOD] = "32", [STYLE_WARNING] = "33", [STYLE_BAD] = "31",
};

static bool progress_shown;

void terminal_prepare(void) {
    // The daemon's text is UTF-8 whatever the user's locale, and numbers keep their point.
    setlocale(LC_CTYPE, "C.UTF-8");
}

// These would reorder the rest of the line.
static bool sets_direction(wchar_t character) {
    return (character >= 0x202A && character <= 0x202E) || (character >= 0x2066 && character <= 0x2069);
}

size_t terminal_make_safe(const char *text, struct buffer *safe) {
    size_t width = 0;
    for (size_t left = strlen(text); left > 0;) {
        wchar_t character = 0;
        size_t length = mbrtowc(&character, text, left, &(mbstate_t){0});
        int columns = length > left || sets_direction(character) ? -1 : wcwidth(character);
        length = length > left ? 1 : length;
        buffer_add(safe, columns < 0 ? REPLACEMENT : text, columns < 0 ? strlen(REPLACEMENT) : length);
        width += columns < 0 ? 1 : (size_t)columns;
        text += length;
        left -= length;
    }
    return width;
}

static bool takes_sequences(FILE *stream) {
    const char *kind = getenv("TERM");
    return isatty(fileno(stream)) && !(kind && strcmp(kind, "dumb") == 0);
}

static bool wants_colour(FILE *stream) {
    const char *no_colour = getenv("NO_COLOR");
    return !(no_colour && *no_colour) && takes_sequences(stream);
}

void terminal_progress_end(void) {
    if (progress_shown) {
        fputs("\r\033[K", stderr);
    }
    progress_shown = false;
}

void terminal_put(FILE *stream, enum style style, const char *text) {
    struct buffer safe = {0};
    terminal_make_safe(text, &safe);
    terminal_progress_end();
    if (stream == stderr) {
        fflush(stdout); // keeps the order where both go to one place
    }
    if (style != STYLE_PLAIN && *text && wants_colour(stream)) {
        fprintf(stream, "\033[%sm%s\033[0m", style_codes[style], buffer_text(&safe));
    } else {
        fputs(buffer_text(&safe), stream);
    }
    buffer_release(&safe);
}

__attribute__((format(printf, 3, 0))) static void put_formatted(FILE *stream, enum style style,
                                                                const char *format, va_list arguments) {
    char *text = NULL;
    if (vasprintf(&text, format, arguments) < 0) {
        abort();
    }
    terminal_put(stream, style, text);
    free(text);
}

void terminal_line(FILE *stream, enum style style, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    put_formatted(stream, style, format, arguments);
    va_end(arguments);
    fputc('\n', stream);
}

void terminal_complain(const char *format, ...) {
    va_list arguments;
    terminal_put(stderr, STYLE_PLAIN, "modgatectl: ");
    va_start(arguments, format);
    put_formatted(stderr, STYLE_PLAIN, format, arguments);
    va_end(arguments);
    fputc('\n', stderr);
}

bool terminal_shows_progress(void) {
    return takes_sequences(stderr);
}

void terminal_progress(const char *format, ...) {
    if (!terminal_shows_progress()) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    put_formatted(stderr, STYLE_PLAIN, format, arguments);
    va_end(arguments);
    progress_shown = true;
}
