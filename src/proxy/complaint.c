#include "proxy/complaint.h"

#include "base/error.h"
#include "base/log.h"

#include <stdarg.h>
#include <stdio.h>

#define SPACING MINUTE
#define BURST (10 * SPACING) // so many lines at once, then one in each spacing

void complaint_log(struct complaint *complaint, const char *format, ...) {
    mono_time now = clock_mono();
    if (complaint->paid_off_at - BURST + SPACING > now) {
        complaint->withheld++;
        return;
    }
    complaint->paid_off_at = time_max(complaint->paid_off_at, now) + SPACING;
    char text[ERROR_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof(text), format, arguments);
    va_end(arguments);
    text_mend_end(text);
    if (complaint->withheld) {
        log_warning("modbus_server: %s (%lu more of this kind were not logged)", text, complaint->withheld);
    } else {
        log_warning("modbus_server: %s", text);
    }
    complaint->withheld = 0;
}
