#include "modbus/serial.h"

#include <asm/termbits.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/serial.h>
#include <modbus.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <unistd.h>

struct serial {
    const struct link_settings *settings;
    int lock_fd;
    modbus_t *context;
    struct line line; // in force; none at first
};

static bool explain_refusal(const char *path, int cause, struct error *error) {
    switch (cause) {
    case ENOENT:
    case ENODEV:
    case ENXIO:
        return error_set(error,
                         "the serial port %s does not exist; plug the adapter in, or find its name in "
                         "/dev/serial/by-id",
                         path);
    case EACCES:
    case EPERM:
        return error_set(
            error,
            "permission denied for the serial port %s; add the daemon's user to the port's group "
            "(usually dialout), and let its service use the device",
            path);
    case EBUSY:
    case EWOULDBLOCK:
        return error_set(error,
                         "the serial port %s is in use by another process or bus; stop that one (`fuser -v` "
                         "names it)",
                         path);
    case ENOTTY:
    case EISDIR:
        return error_set(error, "%s is not a serial port; find the adapter's name in /dev/serial/by-id",
                         path);
    default:
        return error_set(error, "cannot open the serial port %s: %s; check the adapter", path,
                         strerror(cause));
    }
}

// libmodbus resets the line as it opens a port, which would upset its holder. So the lock comes first, on a
// descriptor of its own.
static bool serial_lock(struct serial *serial) {
    serial->lock_fd = open(serial->settings->path, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    return serial->lock_fd >= 0 && isatty(serial->lock_fd) && flock(serial->lock_fd, LOCK_EX | LOCK_NB) == 0;
}

// Without parity, which a pty refuses. serial_set_line() sets what is wanted.
static bool serial_connect(struct serial *serial) {
    serial->context = modbus_new_rtu(serial->settings->path, 9600, 'N', 8, 1);
    return serial->context && modbus_connect(serial->context) == 0;
}

static bool serial_enable_rs485(struct serial *serial, struct error *error) {
    const struct link_settings *settings = serial->settings;
    struct serial_rs485 mode = {0};
    if (ioctl(serial_fd(serial), TIOCGRS485, &mode) == 0) {
        // The level that the board's description has chosen stays, unless one is configured.
        const uint32_t levels = SER_RS485_RTS_ON_SEND | SER_RS485_RTS_AFTER_SEND;
        if (settings->rts != RTS_NONE || !(mode.flags & levels)) {
            mode.flags &= ~levels;
            mode.flags |= settings->rts == RTS_DOWN ? SER_RS485_RTS_AFTER_SEND : SER_RS485_RTS_ON_SEND;
        }
        mode.flags |= SER_RS485_ENABLED | (settings->echo ? SER_RS485_RX_DURING_TX : 0);
        if (ioctl(serial_fd(serial), TIOCSRS485, &mode) == 0) {
            return true;
        }
    }
    return error_set(
        error,
        "the driver of %s has no RS-485 mode (%s); remove `rs485` from the bus: most USB adapters "
        "turn the line around by themselves",
        settings->path, strerror(errno));
}

static bool serial_prepare_direction(struct serial *serial, struct error *error) {
    const struct link_settings *settings = serial->settings;
    if (settings->rs485) {
        return serial_enable_rs485(serial, error);
    }
    int rts = TIOCM_RTS;
    if (settings->rts != RTS_NONE &&
        ioctl(serial_fd(serial), settings->rts == RTS_UP ? TIOCMBIC : TIOCMBIS, &rts) != 0) {
        return error_set(error, "%s has no RTS line (%s); remove `rts` from the bus", settings->path,
                         strerror(errno));
    }
    return true;
}

// Many USB adapters otherwise hold each reply back for 16 ms. Drivers without the flag have no such delay.
static void serial_ask_for_low_latency(struct serial *serial) {
    struct serial_struct info;
    if (ioctl(serial_fd(serial), TIOCGSERIAL, &info) == 0) {
        info.flags |= ASYNC_LOW_LATENCY;
        ioctl(serial_fd(serial), TIOCSSERIAL, &info);
    }
}

struct serial *serial_create(const struct link_settings *settings, struct error *error) {
    struct serial *serial = memory_alloc(1, sizeof(*serial));
    serial->settings = settings;
    bool opened =
        (serial_lock(serial) && serial_connect(serial)) || explain_refusal(settings->path, errno, error);
    if (!opened || !serial_prepare_direction(serial, error)) {
        serial_destroy(serial);
        return NULL;
    }
    serial_ask_for_low_latency(serial);
    return serial;
}

void serial_destroy(struct serial *serial) {
    if (!serial) {
        return;
    }
    if (serial->context) {
        // Closing would wait for output that a stuck adapter never sends.
        ioctl(serial_fd(serial), TCFLSH, TCOFLUSH);
        modbus_close(serial->context);
        modbus_free(serial->context);
    }
    if (serial->lock_fd >= 0) {
        close(serial->lock_fd);
    }
    free(serial);
}

int serial_fd(const struct serial *serial) {
    return modbus_get_socket(serial->context);
}

static struct termios2 termios_for(const struct line *line) {
    bool parity = line->parity != PARITY_NONE;
    return (struct termios2){
        .c_iflag = parity ? INPCK : 0,
        .c_cflag = BOTHER | CS8 | CREAD | CLOCAL | (parity ? PARENB : 0) |
                   (line->parity == PARITY_ODD ? PARODD : 0) | (line->stop_bits == 2 ? CSTOPB : 0),
        .c_cc[VMIN] = 1, // so that a read gives 0 only once the port has gone
        .c_ispeed = line->baud,
        .c_ospeed = line->baud,
    };
}

bool serial_set_line(struct serial *serial, const struct line *line, struct error *error) {
    if (line_equal(&serial->line, line)) {
        return true;
    }
    serial->line = (struct line){0};
    struct termios2 termios = termios_for(line);
    if (ioctl(serial_fd(serial), TCSETS2, &termios) != 0 ||
        ioctl(serial_fd(serial), TCGETS2, &termios) != 0) {
        return error_set(error, "cannot set the line of %s: %s; check the adapter", serial->settings->path,
                         strerror(errno));
    }
    // A driver takes the nearest rate that it has. A receiver bears about 3 %.
    if (llabs((long long)termios.c_ospeed - line->baud) > line->baud / 33) {
        return error_set(error, "%s runs at %u baud when asked for %u; use another `baud` or another adapter",
                         serial->settings->path, termios.c_ospeed, line->baud);
    }
    serial->line = *line;
    return true;
}
