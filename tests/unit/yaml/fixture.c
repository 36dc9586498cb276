#include "fixture.h"

struct problems problems;
static struct arena arena;

const struct node *parse_bytes(const void *bytes, size_t length) {
    arena_release(&arena);
    problems_release(&problems);
    return document_parse("f", bytes, length, &arena, &problems);
}

const struct node *parse(const char *yaml) {
    return parse_bytes(yaml, strlen(yaml));
}

const char *messages(void) {
    return buffer_text(&problems.text);
}

static void show(struct buffer *text, const struct node *node) {
    if (node->kind == NODE_NULL || node->kind == NODE_SCALAR) {
        buffer_add_text(text, node->kind == NODE_NULL ? "~" : node->text);
        return;
    }
    buffer_add_text(text, node->kind == NODE_MAP ? "{" : "[");
    for (size_t i = 0; i < node->count; i++) {
        buffer_add_text(text, i ? " " : "");
        if (node->kind == NODE_MAP) {
            buffer_print(text, "%s=", node->keys[i]->text);
        }
        show(text, node->items[i]);
    }
    buffer_add_text(text, node->kind == NODE_MAP ? "}" : "]");
}

const char *shown(const struct node *node) {
    static struct buffer text;
    assert_string_equal(messages(), "");
    buffer_clear(&text);
    show(&text, node);
    return buffer_text(&text);
}

void assert_parses_as(const char *yaml, const char *expected) {
    assert_string_equal(shown(parse(yaml)), expected);
}

void assert_refused(const char *yaml, const char *message) {
    parse(yaml);
    assert_contains(messages(), message);
}
