// Exchanges in RTU frames, on a serial line or through a transparent converter.
#pragma once

#include "modbus/echo.h"

struct rtu {
    struct quiet quiet;
    struct echo echo;
};

void rtu_exchange(struct rtu *rtu, const struct exchange *exchange, struct answer *answer);
