// The routes that change a device. They only translate: every check is the engine's.
#pragma once

#include "http/call.h"

void writes_put_point(struct call *call);
void writes_patch_device(struct call *call);
void writes_reset_unlock(struct call *call);
