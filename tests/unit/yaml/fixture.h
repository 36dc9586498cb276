// The file under test is called "f". Each parse drops the tree and the problems before it.
#pragma once

#include "../unit.h"
#include "base/yaml/read.h"

extern struct problems problems;

const struct node *parse_bytes(const void *bytes, size_t length);
const struct node *parse(const char *yaml);
const char *messages(void);
// The node on one line: {a=1 b=[x ~]}
const char *shown(const struct node *node);
void assert_parses_as(const char *yaml, const char *expected);
void assert_refused(const char *yaml, const char *message);
