// Fingerprints (FNV-1a) that tell whether something has changed. They keep no secret.
#pragma once

#include <stddef.h>
#include <stdint.h>

#define HASH_START 0xCBF29CE484222325ULL

uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t length);
// NULL differs from "".
uint64_t hash_text(uint64_t hash, const char *text);
// The same on every architecture.
uint64_t hash_number(uint64_t hash, uint64_t number);
