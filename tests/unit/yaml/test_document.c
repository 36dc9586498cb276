#include "fixture.h"

static struct buffer text;

static void add_times(const char *part, size_t times) {
    while (times-- > 0) {
        buffer_add_text(&text, part);
    }
}

static void keeps_order_and_positions(void **state) {
    (void)state;
    const struct node *root = parse("z: 1\nä: [x, ~, '~', null]\nm:\n  k:\n");
    assert_string_equal(shown(root), "{z=1 ä=[x ~ ~ ~] m={k=~}}");
    const struct node *quoted = node_get(root, "ä")->items[2];
    assert_true(quoted->kind == NODE_SCALAR && quoted->quoted);
    assert_int_equal(quoted->at.line, 2);
    assert_int_equal(quoted->at.column, 11);
    assert_int_equal(node_key(root, "m")->at.line, 3);
    assert_null(node_get(root, "absent"));
    assert_null(node_get(quoted, "z"));
    assert_null(node_get(NULL, "z"));
}

static void an_empty_file_is_an_empty_map(void **state) {
    (void)state;
    assert_parses_as("", "{}");
    assert_parses_as("# nothing\n", "{}");
    assert_parses_as("---\n...\n", "{}");
    assert_parses_as("---\na: 1\n---\n", "{a=1}");
    assert_refused("a: 1\n---\nb: 2\n", "f:2:1: a second document");
}

static void own_keys_win_over_merged_ones_and_earlier_merges_over_later(void **state) {
    (void)state;
    const struct node *root =
        parse("- &a {x: 1, y: 1}\n- &b {y: 2, z: 2}\n- {<<: [*a, *b], x: 3}\n- {x: 4, <<: *a}");
    assert_string_equal(shown(root->items[2]), "{y=1 z=2 x=3}");
    assert_string_equal(shown(root->items[3]), "{x=4 y=1}");
    assert_parses_as("[&a 1, *a, &a 2, *a]", "[1 1 2 2]");
    assert_refused("<<: 5", "f:1:5: '<<' takes an alias of a map");
}

static void reports_several_lesser_mistakes_and_keeps_the_tree(void **state) {
    (void)state;
    const struct node *root = parse("a: 1\nb: \"x\\0y\"\n'a': 2\nc: !secret d\n[k]: 1\n");
    assert_contains(messages(), "f:2:4: text cannot contain a NUL");
    assert_contains(messages(), "f:3:1: duplicate key 'a': it is also on line 1");
    assert_contains(messages(), "f:4:4: tags");
    assert_contains(messages(), "f:5:1: a key must be a word or a number");
    assert_int_equal(problems.count, 4);
    assert_string_equal(node_get(root, "a")->text, "1");
}

static void syntax_errors_say_what_to_do(void **state) {
    (void)state;
    assert_refused("a: 1\n  b: 2\n",
                   "f:2:4: mapping values are not allowed in this context: check the indentation");
    assert_refused("a: {b: 1\nc: 2\n", "that starts on line 1: a comma or a closing bracket is missing");
    assert_refused("a: \"open\n", "a closing quote is missing");
    assert_refused("a: {*_x: 1}", "put text that starts with * in quotes");
    assert_refused("%TAG ! x\n---\n", "f:1:1: %TAG directives are not supported");
}

static void refuses_cycles(void **state) {
    (void)state;
    assert_refused("&a [*a]", "f:1:5: this alias stands inside its own anchor");
    assert_refused("&a {b: {<<: *a}}", "cycle");
}

static void takes_32_levels_and_no_more_also_through_aliases(void **state) {
    (void)state;
    buffer_clear(&text);
    add_times("[", 32);
    add_times("]", 32);
    assert_parses_as(text.data, text.data);
    buffer_clear(&text);
    add_times("[", 100000);
    assert_refused(text.data, "f:1:33: nested deeper than the limit of 32 levels");

    buffer_clear(&text);
    buffer_add_text(&text, "- &a0 []\n");
    for (int i = 1; i <= 30; i++) {
        buffer_print(&text, "- &a%d [*a%d]\n", i, i - 1);
    }
    assert_non_null(parse(text.data));
    buffer_add_text(&text, "- [*a30]\n");
    assert_refused(text.data, "f:32:4: nested deeper than the limit of 32 levels");
}

static void bounds_what_aliases_expand_to(void **state) {
    (void)state;
    buffer_clear(&text);
    buffer_add_text(&text, "- &a0 x\n");
    for (int i = 1; i < 30; i++) {
        buffer_print(&text, "- &a%d [*a%d, *a%d, *a%d]\n", i, i - 1, i - 1, i - 1);
    }
    assert_refused(text.data, "limit of 1000000 keys and values");

    buffer_clear(&text);
    buffer_add_text(&text, "- &long ");
    add_times("x", 100000);
    add_times("\n- *long", 1000);
    assert_refused(text.data, "limit of 1000000 keys and values");
}

static void takes_4_mib_and_no_more(void **state) {
    (void)state;
    buffer_clear(&text);
    add_times("# comment.......", (4 << 20) / 16);
    assert_parses_as(text.data, "{}");
    add_times("#", 1);
    assert_refused(text.data, "f:1:1: the file is larger than the limit of 4 MiB");
}

static void lists_50_problems_each_once_and_counts_the_rest(void **state) {
    (void)state;
    parse("");
    for (unsigned line = 1; line <= 60; line++) {
        problems_add(&problems, (struct position){"f", line, 2}, "a\nb");
        problems_add(&problems, (struct position){"f", 1, 2}, "a\nb");
    }
    assert_int_equal(problems.count, 120);
    assert_ptr_equal(strstr(messages(), "f:1:2: a?b\nf:2:2: a?b\nf:3:2"), messages());
    assert_string_equal(strstr(messages(), "f:50:"), "f:50:2: a?b\nand 21 more\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keeps_order_and_positions),
        cmocka_unit_test(an_empty_file_is_an_empty_map),
        cmocka_unit_test(own_keys_win_over_merged_ones_and_earlier_merges_over_later),
        cmocka_unit_test(reports_several_lesser_mistakes_and_keeps_the_tree),
        cmocka_unit_test(syntax_errors_say_what_to_do),
        cmocka_unit_test(refuses_cycles),
        cmocka_unit_test(takes_32_levels_and_no_more_also_through_aliases),
        cmocka_unit_test(bounds_what_aliases_expand_to),
        cmocka_unit_test(takes_4_mib_and_no_more),
        cmocka_unit_test(lists_50_problems_each_once_and_counts_the_rest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
