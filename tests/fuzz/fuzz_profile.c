// Any bytes give either a message or a profile that keeps the promises of profile.h.
#include "profile/codec.h"
#include "profile/load.h"

#include <assert.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

static void check_needs(const struct profile *profile, uint32_t owner, struct point_list needs) {
    for (size_t i = 0; i < needs.count; i++) {
        assert(needs.items[i] < profile->point_count && needs.items[i] != owner);
        const struct point *needed = &profile->points[needs.items[i]];
        assert(needed->access != ACCESS_COMMAND && !needed->read_clears);
    }
}

// The codec must cope with every view that the loader lets through.
static void use_view(const struct point *point, const struct view *view) {
    uint16_t words[POINT_REGISTER_LIMIT] = {0x1234, 0xFFFF, 7};
    struct value value;
    struct error error;
    codec_limits(point, view);
    codec_decode(point, view, point->has_default ? point->default_words : words, &value);
    codec_encode(point, view, &value, 0, words, &error);
}

static void check_point(const struct profile *profile, uint32_t index) {
    const struct point *point = &profile->points[index];
    assert(profile_find(profile, point->name) == index);
    assert(point->count >= 1 && point->count <= POINT_REGISTER_LIMIT);
    for (unsigned i = 0; i < point->count; i++) {
        assert(profile_cell(profile, point->table, point->address + i) == &profile->cells[point->cell + i]);
    }
    check_needs(profile, index, point->read_needs);
    check_needs(profile, index, point->write_needs);
    assert(point->rule_set <= index);
    for (size_t i = 0; i < point->write_needs.count; i++) {
        assert(profile->points[point->write_needs.items[i]].rule_set == point->rule_set);
    }
    use_view(point, &point->view);
    for (size_t i = 0; i < point->case_count; i++) {
        use_view(point, &point->cases[i].view);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length) {
    struct problems problems = {0};
    struct profile *profile = profile_parse(NULL, "fuzz", bytes, length, &problems);
    assert((profile != NULL) == (problems.count == 0));
    for (uint32_t i = 0; profile && i < profile->point_count; i++) {
        check_point(profile, i);
    }
    profile_release(profile);
    problems_release(&problems);
    return 0;
}
