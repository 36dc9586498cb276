// The listening socket.
#pragma once

#include "config/config.h"

// A descriptor of our own for a socket that was passed in; -1 on failure.
int http_listener_adopt(int fd, struct error *error);
// Whether only this host can reach it, by the address that it is bound to.
bool http_listener_is_loopback(int fd);
