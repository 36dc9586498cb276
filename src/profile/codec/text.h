// Points that are shown as text: strings, versions, IPv4 addresses and patterns.
#pragma once

#include "base/error.h"
#include "profile/profile.h"
#include "profile/value.h"

// False if the words hold no such text.
bool text_decode(const struct point *point, const uint16_t *words, struct value *value);
bool text_encode(const struct point *point, const char *text, uint16_t *words, struct error *error);
