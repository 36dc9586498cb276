// A temporary folder, which is the current one, with the profiles `plain` and `picky` in profiles/.
#pragma once

#include "../unit.h"
#include "config/config.h"

#define BUSES "buses: {wire: {serial: /dev/absent}, net: {tcp: plc}}\n"
// The device "d", whose further keys start line 3.
#define DEVICE(profile, keys) BUSES "devices: {d: {bus: wire, profile: " profile ",\n" keys "}}\n"

int site_create(void **state);
int site_destroy(void **state);
void file_write(const char *name, const char *text);
// Whether `path` is the absolute one of this file in the folder.
bool is_in_site(const char *path, const char *name);

// Both drop the result before. The file is called "f".
const struct config *load(const char *yaml);
const char *refusal(const char *yaml);

#define assert_refused(yaml, message) assert_contains(refusal(yaml), message)
