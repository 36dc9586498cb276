// Random profiles, faults and jobs, and what must hold through all of them.
#include "rig.h"

enum {
    SCENARIOS = 100,
    POINTS = 24,
    SPACING = 3, // registers from one point to the next
    SWITCHES = 3,
    EVENTS = 60,
    SHIFT = 1000 // what its switch adds to a register
};

// The first points are the switches. The others each have one, and one way to depend on it.
enum role {
    ROLE_PLAIN,
    ROLE_SWITCHED,
    ROLE_VALIDATED,
    ROLE_OPTIONAL,
    ROLE_OVERLAPPED,
    ROLE_SETTING,
    ROLE_STATUS_AND_COMMAND,
    ROLE_CLEARING,
    ROLE_COUNT
};

static struct scenario {
    unsigned number;
    uint64_t seed;
    enum role roles[POINTS];
    uint16_t addresses[POINTS];
    bool polled[POINTS], lacking[POINTS];
    unsigned asked[POINTS], commands_sent[POINTS];
    unsigned jobs;
    bool paced;
} scene;

static unsigned pick(unsigned limit) {
    return random_below(&scene.seed, limit);
}

static void add_point(struct buffer *yaml, unsigned i) {
    static const char *const polls[] = {"live", "setting", "demand", "once"};
    unsigned address = scene.addresses[i], own_switch = i % SWITCHES;
    // Nothing would tell a point that is read once of a switch that is never polled.
    unsigned poll = pick(i >= SWITCHES && scene.polled[own_switch] ? 4 : 3);
    enum role role = scene.roles[i] = i < SWITCHES ? ROLE_PLAIN : pick(ROLE_COUNT);
    scene.polled[i] = poll != 2 && role != ROLE_CLEARING;
    if (role == ROLE_OVERLAPPED) {
        buffer_print(yaml, "wide%u: {holding: %u, type: u32, poll: %s}, ", i, address, polls[pick(4)]);
    } else if (role == ROLE_STATUS_AND_COMMAND) {
        buffer_print(yaml, "go%u: {holding: %u, access: command, sends: %u}, ", i, address, address);
    }
    buffer_print(yaml, "p%u: {holding: %u, unit: a, poll: %s, read_alone: %s", i, address,
                 role == ROLE_CLEARING ? "demand" : polls[poll], pick(10) ? "false" : "true");
    if (role == ROLE_SWITCHED) {
        buffer_print(yaml, ", cases: [{when: {p%u: {min: %u}}, unit: b}]", own_switch, SHIFT);
    } else if (role == ROLE_VALIDATED) {
        buffer_print(yaml, ", cases: [{when: {p%u: {min: %u}}, faulty: true}]", own_switch, SHIFT);
    } else if (role == ROLE_OPTIONAL) {
        buffer_print(yaml, ", present: {p%u: {max: %u}}", own_switch, SHIFT - 1);
    } else if (role == ROLE_SETTING) {
        buffer_print(yaml, ", access: rw, volatile: true");
    } else if (role == ROLE_CLEARING) {
        buffer_print(yaml, ", read_clears: true");
    }
    buffer_add_text(yaml, "}, ");
}

static bool has_switch(unsigned i) {
    return i < SWITCHES || (scene.roles[i] >= ROLE_SWITCHED && scene.roles[i] <= ROLE_OPTIONAL);
}

static bool is_on(const struct fake *unit, unsigned i) {
    return has_switch(i) && unit->words[TABLE_HOLDING][scene.addresses[i % SWITCHES]] >= SHIFT;
}

// A register holds its address, and more while its switch is on.
static void set_switch(struct fake *unit, unsigned which, bool on) {
    for (unsigned i = which; i < POINTS; i += SWITCHES) {
        unit->words[TABLE_HOLDING][scene.addresses[i]] =
            scene.addresses[i] + (on && has_switch(i) ? SHIFT : 0);
    }
}

static void end_refusals(struct fake *unit) {
    for (unsigned i = 0; i < POINTS; i++) {
        unit->missing[scene.addresses[i]] = scene.lacking[i];
    }
}

static struct reading reading_of(struct rig *rig, unsigned i) {
    char name[16];
    text_print(name, sizeof(name), "p%u", i);
    return rig_reading(rig, 1, name);
}

static void expect_no_wrong_value(struct rig *rig) {
    for (unsigned i = SWITCHES; i < POINTS; i++) {
        struct reading reading = reading_of(rig, i);
        if (reading.quality == QUALITY_GOOD) {
            assert_int_equal(reading.value.number, scene.addresses[i] + (*reading.unit == 'b' ? SHIFT : 0));
        }
    }
}

static void count_request(struct rig *rig, struct fake *unit, const struct query *query) {
    (void)rig;
    for (unsigned i = 0; i < POINTS; i++) {
        scene.commands_sent[i] += query->writes && query->address == scene.addresses[i];
        assert_true(scene.roles[i] != ROLE_STATUS_AND_COMMAND || scene.commands_sent[i] <= scene.asked[i]);
        assert_true(scene.roles[i] != ROLE_CLEARING || unit->reads_of[scene.addresses[i]] <= scene.asked[i]);
    }
}

static struct rig *create_rig(void) {
    for (unsigned i = 0; i < POINTS; i++) {
        unsigned other = pick(i + 1);
        scene.addresses[i] = scene.addresses[other];
        scene.addresses[other] = (uint16_t)(i * SPACING);
    }
    scene.paced = pick(4) == 0;
    struct buffer yaml = {0};
    buffer_print(&yaml, "{protocol: {read_gaps: %s, max_read: %u%s}, points: {", pick(4) ? "true" : "false",
                 2 + pick(40), scene.paced ? ", request_interval: 200ms" : "");
    for (unsigned i = 0; i < POINTS; i++) {
        add_point(&yaml, i);
    }
    buffer_add_text(&yaml, "}}");
    struct rig *rig = rig_create(yaml.data, "x: {profile: p, bus: b, interval: 20s, setting_interval: 5m}");
    buffer_release(&yaml);

    struct fake *unit = &rig->units[1];
    unit->refusal = pick(3) ? EXCEPTION_ILLEGAL_ADDRESS : 0;
    for (unsigned i = 0; i < POINTS; i++) {
        scene.lacking[i] = i >= SWITCHES && pick(8) == 0;
        unit->missing[i * SPACING + 1] = pick(8) == 0;
    }
    for (unsigned i = 0; i < SWITCHES; i++) {
        set_switch(unit, i, pick(2));
    }
    end_refusals(unit);
    rig->before_reply = count_request;
    rig->after_reply = expect_no_wrong_value;
    return rig;
}

static void forget_job(struct job *job) {
    scene.jobs--;
    job_destroy(job);
}

static void submit_job(struct rig *rig, unsigned i) {
    struct device *device = rig_device(rig, 1);
    bool commands = scene.roles[i] == ROLE_STATUS_AND_COMMAND,
         writes = commands || scene.roles[i] == ROLE_SETTING;
    struct job *job = NULL;
    char name[16];
    text_print(name, sizeof(name), "p%u", i);
    if (writes) {
        job = job_create_register_write(device, "test", TABLE_HOLDING, scene.addresses[i],
                                        &scene.addresses[i], 1);
    } else if (pick(4) == 0) {
        job = job_create_register_read(device, TABLE_HOLDING, scene.addresses[i], (uint16_t)(1 + pick(9)));
    } else {
        job = job_create_read(device);
        job_add(job, profile_find(device->profile, name), NULL);
    }
    scene.asked[i]++;
    scene.jobs++;
    job->done = forget_job;
    bus_accept(&rig->bus, job, rig->now);
}

// A switch that flips back before it has been read cannot be noticed, so that is left out.
static void flip_a_switch(struct rig *rig) {
    const struct mirror *mirror = &bus_station_at(&rig->bus, 1)->unit.mirror;
    struct fake *unit = &rig->units[1];
    unsigned which = pick(SWITCHES);
    size_t cell = (size_t)(profile_cell(mirror->profile, TABLE_HOLDING, scene.addresses[which]) -
                           mirror->profile->cells);
    if (mirror->image.words[cell] == unit->words[TABLE_HOLDING][scene.addresses[which]]) {
        set_switch(unit, which, !is_on(unit, which));
    }
}

static void cause_event(struct rig *rig) {
    struct fake *unit = &rig->units[1];
    unsigned event = pick(12), point = pick(POINTS);
    unit->dead = event == 0;
    rig->unplugged = event == 1;
    unit->busy_for = event == 2 ? pick(8) : 0;
    unit->loses_data = unit->loses_acks = event == 3 ? pick(8) : 0;
    if (event == 4 && (point >= SWITCHES || unit->reads_of[scene.addresses[point]] > 9)) {
        unit->missing[scene.addresses[point]] = true;
    } else if (event == 5) {
        end_refusals(unit);
    } else if (event > 8) {
        flip_a_switch(rig);
    }
    for (unsigned jobs = pick(3); jobs > 0; jobs--) {
        submit_job(rig, pick(POINTS));
    }
}

static void expect_recovery(struct rig *rig) {
    struct fake *unit = &rig->units[1];
    unit->dead = rig->unplugged = false;
    end_refusals(unit);
    rig_run(rig, 75 * MINUTE);
    assert_int_equal(scene.jobs, 0);
    for (unsigned i = 0; i < POINTS; i++) {
        enum quality expected =
            scene.roles[i] == ROLE_VALIDATED && is_on(unit, i) ? QUALITY_FAULT : QUALITY_GOOD;
        if (scene.lacking[i] || (scene.roles[i] == ROLE_OPTIONAL && is_on(unit, i))) {
            expected = QUALITY_UNSUPPORTED;
        }
        struct reading reading = reading_of(rig, i);
        if (scene.polled[i] && reading.quality != expected) {
            fail_msg("scenario %u: p%u is %s, not %s", scene.number, i, quality_names[reading.quality],
                     quality_names[expected]);
        }
    }
    assert_true(!scene.paced || unit->least_gap >= 200 * MILLISECOND);
}

TEST(test_no_value_is_wrong_and_all_recovers) {
    for (unsigned seed = 0; seed < SCENARIOS; seed++) {
        scene = (struct scenario){.number = seed, .seed = seed};
        struct rig *rig = create_rig();
        for (int event = 0; event < EVENTS; event++) {
            cause_event(rig);
            rig_run(rig, pick(2) ? pick(300) * MILLISECOND : pick(30) * SECOND);
        }
        expect_recovery(rig);
        rig_destroy(rig);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(test_no_value_is_wrong_and_all_recovers)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
