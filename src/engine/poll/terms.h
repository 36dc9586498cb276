// The terms on which a device is spoken to, and what its answers mean.
#pragma once

#include "config/config.h"
#include "engine/poll/plan.h"

// Fills in all of the exchange but its request.
void terms_apply(const struct device_config *config, struct exchange *exchange);
// The latency to plan with until it is measured.
duration terms_latency(const struct device_config *config);
struct tariff terms_tariff(const struct device_config *config, duration latency);

// Whether the device itself replied, rather than nothing or a converter on its behalf.
bool answer_is_from_device(const struct answer *answer);
bool answer_is_busy(const struct answer *answer);
// Why the answer is not the one asked for: "exception 2 (illegal data address)". `profile` may be NULL.
void answer_explain(const struct answer *answer, const struct profile *profile, struct error *why);
