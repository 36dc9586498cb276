// Which profile fits a unit. Until a profile is ruled out, the unit is spoken to by its timing rules.
#pragma once

#include "engine/scan/catalogue.h"
#include "engine/scan/dialogue.h"
#include "engine/scan/finding.h"

struct inquiry {
    const struct catalogue *catalogue;
    struct dialogue *dialogue;
    const struct profile **candidates; // likeliest first; NULL once ruled out
    size_t count;
};

// The dialogue says which unit and line; `device` is configured there, or NULL.
void inquiry_init(struct inquiry *inquiry, const struct catalogue *catalogue, enum transport transport,
                  const struct device_config *device, struct dialogue *dialogue);
void inquiry_release(struct inquiry *inquiry);

// The longest that a candidate usually takes to reply.
duration inquiry_latency(const struct inquiry *inquiry);
// Whether a unit is there. Some ignore a read of what they lack, so `insist` tries each candidate's register.
bool inquiry_knock(struct inquiry *inquiry, bool insist);
// Sets the profile and the model.
void inquiry_identify(struct inquiry *inquiry, struct finding *finding);
// The unit id that a unit of this profile says it has, or -1.
int inquiry_own_unit_id(struct inquiry *inquiry, const struct profile *profile);
