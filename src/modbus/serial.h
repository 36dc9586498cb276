// A serial port that is ours alone, on any line settings.
#pragma once

#include "modbus/exchange.h"

struct serial;

// `settings` must outlive the port.
struct serial *serial_create(const struct link_settings *settings, struct error *error);
void serial_destroy(struct serial *serial);
// Does not block.
int serial_fd(const struct serial *serial);
bool serial_set_line(struct serial *serial, const struct line *line, struct error *error);
