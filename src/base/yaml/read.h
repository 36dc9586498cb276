// Typed values from nodes. Each function returns true if it stored a value. A NULL node (an absent key)
// leaves the default in `out` and is no mistake; a wrong one is added to `problems`, under the name `what`.
#pragma once

#include "base/clock.h"
#include "base/yaml/document.h"

// True for a map, and for a key without a value, which stands for an empty one. Reports each key that is not
// in `keys` (NULL-terminated), with a suggestion; with `keys` NULL, any key will do.
bool read_map(const struct node *node, const char *what, const char *const *keys, struct problems *problems);
// The same for a map of secrets, where a slip can turn a value into a key: no key is quoted.
bool read_secret_map(const struct node *node, const char *what, const char *const *keys,
                     struct problems *problems);
// A key without a value stands for an empty list.
bool read_list(const struct node *node, const char *what, struct problems *problems);
// The text belongs to the node.
bool read_text(const struct node *node, const char *what, const char **out, struct problems *problems);
// true/false, yes/no, on/off, in any case.
bool read_flag(const struct node *node, const char *what, bool *out, struct problems *problems);
// Decimal or 0x hex. A leading zero does not mean octal.
bool read_integer(const struct node *node, const char *what, int64_t min, int64_t max, int64_t *out,
                  struct problems *problems);
bool read_number(const struct node *node, const char *what, double *out, struct problems *problems);
bool read_duration(const struct node *node, const char *what, duration min, duration max, duration *out,
                   struct problems *problems);
// The index in `choices` (NULL-terminated), ignoring case.
bool read_choice(const struct node *node, const char *what, const char *const *choices, int *out,
                 struct problems *problems);
