// Fakes the host's wall clock. The symbolic link $HOST_CLOCK_LINK, which can be replaced and read in one
// step, points to "SECONDS synchronised" or "SECONDS adrift".
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/timex.h>
#include <time.h>
#include <unistd.h>

enum {
    SETTING_SIZE = 64,
    ERROR_WHEN_ADRIFT = 16000000 // µs; where the kernel's estimate stops
};

static const char *setting_read(char setting[SETTING_SIZE]) {
    const char *link = getenv("HOST_CLOCK_LINK");
    ssize_t length = link ? readlink(link, setting, SETTING_SIZE - 1) : 0;
    setting[length > 0 ? length : 0] = '\0';
    return setting;
}

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the C library's names are reserved
int clock_gettime(clockid_t clock, struct timespec *now) {
    int result = (int)syscall(SYS_clock_gettime, clock, now);
    if (clock == CLOCK_REALTIME || clock == CLOCK_REALTIME_COARSE) {
        char setting[SETTING_SIZE];
        now->tv_sec += strtol(setting_read(setting), NULL, 10);
    }
    return result;
}

int gettimeofday(struct timeval *restrict now, void *restrict zone) {
    (void)zone;
    struct timespec exact;
    int result = clock_gettime(CLOCK_REALTIME, &exact);
    TIMESPEC_TO_TIMEVAL(now, &exact);
    return result;
}

time_t time(time_t *copy) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    if (copy) {
        *copy = now.tv_sec;
    }
    return now.tv_sec;
}

int adjtimex(struct timex *state) {
    char setting[SETTING_SIZE];
    if (strstr(setting_read(setting), "synchronised")) {
        *state = (struct timex){.maxerror = 1000};
        return TIME_OK;
    }
    *state = (struct timex){.maxerror = ERROR_WHEN_ADRIFT, .status = STA_UNSYNC};
    return TIME_ERROR;
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
