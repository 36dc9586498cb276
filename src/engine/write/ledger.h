// The unlock codes that have failed, or whose outcome is unknown: unlock.json in the state folder.
// docs/writes.md gives the format. Safe from any thread, and between processes.
#pragma once

#include "config/config.h"

// Whether the device's configured code may be sent; if not, `error` says why and what to do.
bool ledger_permits(const char *state_dir, const struct device_config *device, struct error *error);
// If it may, records it as failed, durably. Only then may it be sent.
bool ledger_begin(const char *state_dir, const struct device_config *device, struct error *error);
// Takes the record back, as the code was right, or else was never sent.
void ledger_clear(const char *state_dir, const struct device_config *device, bool was_right);
// Permits one more attempt.
bool ledger_reset(const char *state_dir, const struct device_config *device, struct error *error);
