// Built on libyaml's events rather than its loader, which takes quadratic time on deep nesting and on many
// anchors, and lets aliases form cycles. No message quotes a value, as it might be a secret.
#include "base/yaml/document.h"

#include "base/file.h"
#include "base/yaml/mapping.h"
#include "base/yaml/source.h"

#include <errno.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

enum {
    TEXT_BYTES_A_NODE = 16
};

struct anchor {
    const char *name;
    const struct node *node; // NULL until its end
    size_t weight;           // the nodes that an alias of it stands for
    unsigned height;         // and their levels
};

struct builder {
    yaml_parser_t parser;
    yaml_event_t event; // the current one
    const char *name, *text;
    struct arena *arena;
    struct problems *problems;
    void *anchors; // a tsearch() tree
    size_t weight;
    unsigned depth, deepest;
};

static struct position position_of(const struct builder *builder, yaml_mark_t mark) {
    return (struct position){builder->name, (unsigned)mark.line + 1, (unsigned)mark.column + 1};
}

static void report(struct builder *builder, const char *cause) {
    problems_add(builder->problems, position_of(builder, builder->event.start_mark), "%s", cause);
}

static const char *syntax_advice(const char *problem) {
    static const char *const advice[][2] = {
        {"mapping values are not allowed", "check the indentation, and quote a value that contains ': '"},
        {"expected key", "check the indentation, and quote a value that starts with a bracket"},
        {"<document start>", "a line above needs a space after its colon, or is indented too far"},
        {"expected '-'", "check the indentation"},
        {"expected ':'", "write 'key: value', with a space after the colon"},
        {"expected ','", "a comma or a closing bracket is missing, or a value needs quotes"},
        {"cannot start any token", "put the value in quotes"},
        {"alphabetic or numeric", "put text that starts with * or & in quotes"},
        {"end of stream", "a closing quote is missing"},
        {"escape character", "put text with a backslash in single quotes"},
    };
    for (size_t i = 0; i < LENGTH(advice); i++) {
        if (strstr(problem, advice[i][0])) {
            return advice[i][1];
        }
    }
    return "check the YAML syntax here";
}

static void report_syntax(struct builder *builder) {
    const yaml_parser_t *parser = &builder->parser;
    struct position at = position_of(builder, parser->problem_mark);
    const char *problem = parser->problem ? parser->problem : "out of memory";
    const char *slip = source_line_mistake(builder->text, at.line);
    if (slip) {
        problems_add(builder->problems, at, "%s", slip);
    } else if (parser->context && parser->context_mark.line != parser->problem_mark.line) {
        problems_add(builder->problems, at, "%s %s that starts on line %zu: %s", problem, parser->context,
                     parser->context_mark.line + 1, syntax_advice(problem));
    } else {
        problems_add(builder->problems, at, "%s: %s", problem, syntax_advice(problem));
    }
}

static bool advance(struct builder *builder) {
    yaml_event_delete(&builder->event);
    if (!yaml_parser_parse(&builder->parser, &builder->event)) {
        report_syntax(builder);
        return false;
    }
    return true;
}

// Counts nodes that reach `height` levels below the current one against the limits.
static bool admit(struct builder *builder, size_t weight, unsigned height) {
    struct position at = position_of(builder, builder->event.start_mark);
    builder->weight += weight;
    if (builder->depth + height > builder->deepest) {
        builder->deepest = builder->depth + height;
    }
    if (builder->deepest > DOCUMENT_DEPTH_LIMIT) {
        problems_add(builder->problems, at, "nested deeper than the limit of %d levels",
                     DOCUMENT_DEPTH_LIMIT);
        return false;
    }
    if (builder->weight > DOCUMENT_NODE_LIMIT) {
        problems_add(builder->problems, at,
                     "more than the limit of %d keys and values, with aliases expanded", DOCUMENT_NODE_LIMIT);
        return false;
    }
    return true;
}

static int compare_anchors(const void *a, const void *b) {
    return strcmp(((const struct anchor *)a)->name, ((const struct anchor *)b)->name);
}

// A later anchor of the same name replaces the earlier one.
static struct anchor *anchor_open(struct builder *builder, const yaml_char_t *name) {
    struct anchor *anchor = arena_alloc(builder->arena, 1, sizeof(*anchor));
    anchor->name = arena_text(builder->arena, (const char *)name);
    struct anchor **slot = tsearch(anchor, &builder->anchors, compare_anchors);
    if (slot) {
        *slot = anchor;
    }
    return anchor;
}

static void anchor_keep(void *anchor) {
    (void)anchor; // it is the arena's
}

static const struct node *build_alias(struct builder *builder) {
    struct anchor wanted = {.name = (const char *)builder->event.data.alias.anchor};
    struct anchor **found = tfind(&wanted, &builder->anchors, compare_anchors);
    if (!found) {
        report(builder,
               "no anchor (&name) above has this alias's name; put text that starts with * in quotes");
        return NULL;
    }
    if (!(*found)->node) {
        report(builder, "this alias stands inside its own anchor, which makes a cycle");
        return NULL;
    }
    return admit(builder, (*found)->weight, (*found)->height) ? (*found)->node : NULL;
}

static bool spells_null(const char *text) {
    return !*text || !strcmp(text, "~") || !strcmp(text, "null") || !strcmp(text, "Null") ||
           !strcmp(text, "NULL");
}

static bool fill_scalar(struct builder *builder, struct node *node, bool is_key) {
    const yaml_event_t *event = &builder->event;
    const char *text = (const char *)event->data.scalar.value;
    node->quoted = event->data.scalar.style != YAML_PLAIN_SCALAR_STYLE || event->data.scalar.tag;
    if (strlen(text) != event->data.scalar.length) {
        report(builder, "text cannot contain a NUL");
    } else if (strstr(text, SOURCE_UNREADABLE)) {
        report(builder, "this text has bytes of a legacy code page, or control characters: "
                        "save the file in the encoding UTF-8");
    }
    if (node->quoted || !(is_key ? !*text : spells_null(text))) {
        node->kind = NODE_SCALAR;
        node->text = arena_text(builder->arena, text);
    }
    return admit(builder, 1 + event->data.scalar.length / TEXT_BYTES_A_NODE, 0);
}

static const struct node *build(struct builder *builder, bool is_key);

static bool fill_collection(struct builder *builder, struct node *node) {
    node->kind = builder->event.type == YAML_MAPPING_START_EVENT ? NODE_MAP : NODE_LIST;
    yaml_event_type_t end = node->kind == NODE_MAP ? YAML_MAPPING_END_EVENT : YAML_SEQUENCE_END_EVENT;
    const struct node **children = NULL;
    size_t count = 0, capacity = 0;
    bool good = admit(builder, 1, 1);
    builder->depth++;
    while (good && (good = advance(builder)) && builder->event.type != end) {
        if (count == capacity) {
            capacity = 2 * capacity + 16;
            children = memory_resize(children, capacity, sizeof(*children));
        }
        children[count] = build(builder, node->kind == NODE_MAP && count % 2 == 0);
        good = children[count++] != NULL;
    }
    builder->depth--;
    if (good && node->kind == NODE_MAP) {
        mapping_fill(node, children, count, builder->arena, builder->problems);
    } else if (good) {
        node->items = arena_copy(builder->arena, children, count, sizeof(*children));
        node->count = count;
    }
    free(children);
    return good;
}

struct properties {
    const yaml_char_t *anchor, *tag;
};

static struct properties properties_of(const yaml_event_t *event) {
    switch (event->type) {
    case YAML_SCALAR_EVENT:
        return (struct properties){event->data.scalar.anchor, event->data.scalar.tag};
    case YAML_MAPPING_START_EVENT:
        return (struct properties){event->data.mapping_start.anchor, event->data.mapping_start.tag};
    default:
        return (struct properties){event->data.sequence_start.anchor, event->data.sequence_start.tag};
    }
}

// Builds the node that starts at the current event, and stops at its last. NULL ends the whole file.
static const struct node *build(struct builder *builder, bool is_key) {
    if (builder->event.type == YAML_ALIAS_EVENT) {
        return build_alias(builder);
    }
    struct properties properties = properties_of(&builder->event);
    if (properties.tag && strcmp((const char *)properties.tag, YAML_STR_TAG) != 0) {
        report(builder, "tags such as !include are not supported; put text that starts with ! in quotes");
    }
    struct anchor *anchor = properties.anchor ? anchor_open(builder, properties.anchor) : NULL;
    struct node *node = arena_alloc(builder->arena, 1, sizeof(*node));
    *node = (struct node){.at = position_of(builder, builder->event.start_mark), .text = ""};

    size_t weight_before = builder->weight;
    unsigned deepest_before = builder->deepest;
    builder->deepest = builder->depth;
    bool scalar = builder->event.type == YAML_SCALAR_EVENT;
    if (!(scalar ? fill_scalar(builder, node, is_key) : fill_collection(builder, node))) {
        return NULL;
    }
    if (anchor) {
        *anchor = (struct anchor){anchor->name, node, builder->weight - weight_before,
                                  builder->deepest - builder->depth};
    }
    if (deepest_before > builder->deepest) {
        builder->deepest = deepest_before;
    }
    return node;
}

// Empty documents, as after a closing "---", do not count.
static const struct node *build_stream(struct builder *builder) {
    const struct node *root = NULL;
    while (advance(builder)) {
        if (builder->event.type == YAML_STREAM_END_EVENT) {
            struct node empty = {.kind = NODE_MAP, .at = {builder->name, 1, 1}, .text = ""};
            return root ? root : arena_copy(builder->arena, &empty, 1, sizeof(empty));
        }
        if (builder->event.type != YAML_DOCUMENT_START_EVENT) {
            continue;
        }
        struct position start = position_of(builder, builder->event.start_mark);
        const struct node *node = advance(builder) ? build(builder, false) : NULL;
        if (!node) {
            break;
        }
        if (node->kind != NODE_NULL && root) {
            problems_add(builder->problems, start, "a second document starts here: remove the '---'");
            break;
        }
        root = node->kind == NODE_NULL ? root : node;
    }
    return NULL;
}

// libyaml compares each of these directives with all before it.
static bool lacks_tag_directives(const struct builder *builder) {
    struct position at = {builder->name, 1, 1};
    for (const char *line = builder->text; line; at.line++) {
        if (strncmp(line, "%TAG", 4) == 0) {
            problems_add(builder->problems, at, "%%TAG directives are not supported: remove this line");
            return false;
        }
        line = strchr(line, '\n');
        line = line ? line + 1 : NULL;
    }
    return true;
}

static void report_size(const char *name, struct problems *problems) {
    problems_add(problems, (struct position){name, 1, 1}, "the file is larger than the limit of %d MiB",
                 DOCUMENT_SIZE_LIMIT >> 20);
}

const struct node *document_parse(const char *name, const void *bytes, size_t length, struct arena *arena,
                                  struct problems *problems) {
    if (length > DOCUMENT_SIZE_LIMIT) {
        report_size(name, problems);
        return NULL;
    }
    struct buffer text = {0};
    bool decoded = source_decode(name, bytes, length, &text, problems);
    source_tidy_blanks(&text);
    struct builder builder = {
        .name = arena_text(arena, name), .text = buffer_text(&text), .arena = arena, .problems = problems};
    const struct node *root = NULL;
    if (decoded && lacks_tag_directives(&builder)) {
        if (!yaml_parser_initialize(&builder.parser)) {
            abort(); // out of memory
        }
        yaml_parser_set_input_string(&builder.parser, (const unsigned char *)builder.text, text.length);
        root = build_stream(&builder);
        yaml_event_delete(&builder.event);
        yaml_parser_delete(&builder.parser);
        tdestroy(builder.anchors, anchor_keep);
    }
    buffer_release(&text);
    return root;
}

const struct node *document_read(const char *path, struct arena *arena, struct problems *problems) {
    struct buffer content = {0};
    struct error error;
    const struct node *root = NULL;
    if (file_read(path, DOCUMENT_SIZE_LIMIT, &content, &error)) {
        root = document_parse(path, buffer_text(&content), content.length, arena, problems);
    } else if (errno == EFBIG) {
        report_size(path, problems);
    } else {
        problems_add(problems, (struct position){path, 1, 1}, "%s", error.text);
    }
    buffer_release(&content);
    return root;
}
