// One line an event, on standard error, from any thread.
#pragma once

#include "base/memory.h"

#include <syslog.h>

// `priority` is syslog's: LOG_ERR, LOG_WARNING, LOG_NOTICE or LOG_INFO. Control characters are replaced, so
// text from a user or a device cannot forge a line.
PRINTF_LIKE(2) void log_line(int priority, const char *format, ...);

#define log_error(...) log_line(LOG_ERR, __VA_ARGS__)
#define log_warning(...) log_line(LOG_WARNING, __VA_ARGS__)
#define log_notice(...) log_line(LOG_NOTICE, __VA_ARGS__)
#define log_info(...) log_line(LOG_INFO, __VA_ARGS__)
