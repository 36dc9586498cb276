#include "base/log.h"

#include "base/clock.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool to_journal;

// JOURNAL_STREAM is inherited, so it counts only while it names our standard error.
static void detect_journal(void) {
    const char *stream = getenv("JOURNAL_STREAM");
    struct stat status;
    char ours[48];
    if (stream && fstat(STDERR_FILENO, &status) == 0) {
        text_print(ours, sizeof(ours), "%ju:%ju", (uintmax_t)status.st_dev, (uintmax_t)status.st_ino);
        to_journal = strcmp(stream, ours) == 0;
    }
}

static const char *priority_word(int priority) {
    if (priority <= LOG_ERR) {
        return "error: ";
    }
    return priority == LOG_WARNING ? "warning: " : "";
}

void log_line(int priority, const char *format, ...) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, detect_journal);

    char message[1536];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof(message), format, arguments);
    va_end(arguments);
    text_mend_end(message);
    for (char *at = message; *at; at++) {
        if ((unsigned char)*at < 0x20 || *at == 0x7F) {
            *at = '?';
        }
    }

    char line[sizeof(message) + 64];
    if (to_journal) {
        text_print(line, sizeof(line), "<%d>%s\n", priority, message);
    } else {
        char time[TIME_TEXT_SIZE];
        wall_time_format(clock_wall(), time);
        text_print(line, sizeof(line), "%s %s%s\n", time, priority_word(priority), message);
    }
    fputs(line, stderr);
}
