#include "modgatectl/table.h"

#include <stdlib.h>
#include <string.h>

enum {
    GAP = 2
};

struct table_cell {
    const char *text;
    size_t width;
    enum style style;
};

void table_add(struct table *table, enum style style, const char *text) {
    if (table->count == table->capacity) {
        table->capacity = 2 * table->capacity + 64;
        table->cells = memory_resize(table->cells, table->capacity, sizeof(*table->cells));
    }
    struct buffer safe = {0};
    size_t width = terminal_make_safe(text, &safe);
    table->cells[table->count++] =
        (struct table_cell){arena_text(&table->arena, buffer_text(&safe)), width, style};
    buffer_release(&safe);
}

// 0 for a column without content.
static size_t column_width(const struct table *table, size_t column) {
    size_t width = 0, heading = strlen(table->columns[column].heading);
    for (size_t i = column; i < table->count; i += table->column_count) {
        width = table->cells[i].width > width ? table->cells[i].width : width;
    }
    return width > 0 && heading > width ? heading : width;
}

// Blanks are printed only before text, so that no line ends in them.
static void row_print(const struct table *table, const struct table_cell *cells, const size_t *widths) {
    size_t blanks = 0;
    for (size_t i = 0; i < table->column_count; i++) {
        if (widths[i] == 0) {
            continue;
        }
        size_t padding = widths[i] - cells[i].width;
        blanks += table->columns[i].right ? padding : 0;
        if (cells[i].width > 0) {
            printf("%*s", (int)blanks, "");
            terminal_put(stdout, cells[i].style, cells[i].text);
            blanks = 0;
        }
        blanks += GAP + (table->columns[i].right ? 0 : padding);
    }
    putchar('\n');
}

void table_finish(struct table *table) {
    size_t *widths = arena_alloc(&table->arena, table->column_count, sizeof(*widths));
    struct table_cell *headings = arena_alloc(&table->arena, table->column_count, sizeof(*headings));
    for (size_t i = 0; i < table->column_count; i++) {
        const char *heading = table->columns[i].heading;
        widths[i] = column_width(table, i);
        headings[i] = (struct table_cell){heading, strlen(heading), STYLE_BOLD};
    }
    if (table->count > 0) {
        terminal_progress_end();
        row_print(table, headings, widths);
    }
    for (size_t i = 0; i + table->column_count <= table->count; i += table->column_count) {
        row_print(table, &table->cells[i], widths);
    }
    free(table->cells);
    arena_release(&table->arena);
}
