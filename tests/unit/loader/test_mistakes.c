// Each mistake is refused with one message that names it.
#include "support.h"

#define POINT(keys) "points: {a: {" keys "}}\n"
#define PLAIN POINT("holding: 0")
// The point `a` among others that it can refer to.
#define AMONG(keys)                                                                                          \
    "points: {mode: {holding: 1, enum: {0: off, 1: auto}}, tenths: {holding: 2, scale: 0.1},\n"              \
    "  real: {input: 0, type: f32}, reset: {coil: 0, access: command}, events: {input: 2, read_clears: "     \
    "true},\n"                                                                                               \
    "  start: {holding: 3, format: minutes}, a: {holding: 0, " keys "}}\n"
#define OTHERS AMONG("access: rw")

static void mistakes_in_place_and_type(void **state) {
    (void)state;
    static const struct mistake mistakes[] = {
        {"", "has no points"},
        {"- a", "must be a map"},
        {"points: {Room Temp: {input: 0}}", "must be snake_case"},
        {"points: {a: 5}", "must be a map"},
        {POINT("holdng: 0"), "did you mean 'holding'?"},
        {POINT("unit: V"), "a has no address"},
        {POINT("input: 0, holding: 0"), "both input and holding"},
        {POINT("holding: "), "has no value"},
        {POINT("holding: 65535, type: u32"), "wire address 65536"},
        {PLAIN "protocol: {address_offset: -1}", "wire address -1"},
        {POINT("input: 0") "protocol: {inputs_are_holding: true}", "write holding"},
        {POINT("input: 0, type: int16"), "did you mean 'i16'?"},
        {POINT("coil: 0, type: u32"), "does not suit a coil"},
        {POINT("input: 0, type: string"), "needs a count"},
        {POINT("input: 0, count: 2"), "type or format takes 1"},
        {POINT("input: 0, bits: 16"), "from 0 to 15"},
        {POINT("input: 0, bits: 13-12"), "write 12-13"},
        {POINT("input: 0, type: f32, bits: 1"), "needs an integer type"},
        {POINT("input: 0, type: bool, bits: 1-2"), "a bool is one bit"},
        {POINT("input: 0, type: f32, format: minutes"), "does not suit this format"},
        {POINT("input: 0, format: version, bits: 0-7"), "takes whole registers"},
        {POINT("input: 0, format: clock"), "needs fields"},
        {POINT("input: 0, fields: [year, month, day]"), "needs format: clock"},
        {POINT("input: 0, format: clock, fields: [year, month, day]"), "hour and minute"},
        {POINT("input: 0, format: date, fields: [year, year2, day]"), "repeats an earlier field"},
        {POINT("input: 0, pattern: '{0.mid}'"), "wrong at '{0.mid}'"},
        {POINT("input: 0, pattern: {0}"), "must be quoted text"},
        {POINT("input: 0, pattern: '{1}', count: 1"), "takes 2"},
    };
    assert_each_refused(mistakes, LENGTH(mistakes));
}

static void mistakes_in_meaning(void **state) {
    (void)state;
    static const struct mistake mistakes[] = {
        {POINT("input: 0, scale: 0"), "scale cannot be 0"},
        {"points:\n a:\n  input: 0\n  scale: 0,1", "decimal comma"},
        {POINT("input: 0, scale: 0,1"), "decimal comma"},
        {POINT("input: 0, scale: 0.3333333333333333"), "round it"},
        {POINT("input: 0, min: 5, max: 4"), "min (5) is above max (4)"},
        {POINT("holding: 0, access: rw, min: 7000, scale: 0.1"), "holds only 0 to 6553.5"},
        {POINT("holding: 0, access: rw, min: -5"), "a signed type"},
        {POINT("input: 0, step: 0"), "step must be above 0"},
        {POINT("input: 0, format: hhmm, max: 2400"), "must be a time of day"},
        {POINT("input: 0, fault: [0x10000]"), "of 16 bits"},
        {POINT("input: 0, fault: [-32769]"), "of 16 bits"},
        {POINT("input: 0, type: string, count: 9, fault: [0]"), "needs a number"},
        {POINT("input: 0, enum: {0: Off}"), "must be snake_case"},
        {POINT("input: 0, enum: {}"), "enum is empty"},
        {POINT("input: 0, enum: {0: 007}"), "leading zeros"},
        {POINT("input: 0, enum: {1: on, 0x1: off}"), "already 'on'"},
        {POINT("input: 0, bits: 0-1, enum: {4: on}"), "from 0 to 3"},
        {POINT("holding: 0, access: rw, enum: {1: on, 2: on}"), "names two codes"},
        {POINT("input: 0, enum: {0: off}, scale: 2"), "does not suit an enum"},
        {POINT("input: 0, enum: {0: off}, labels: {1: on}"), "beside enum"},
        {POINT("input: 0, type: f32, enum: {0: off}"), "needs a whole number"},
        {POINT("coil: 0, counter: true"), "needs a number"},
        {POINT("holding: 0, access: rw, max: 5, default: 6"), "default does not suit a"},
        {POINT("input: 0, type: string, count: 1, default: long"), "default does not suit a"},
        {POINT("input: 0, pattern: '{1}', default: text"), "list of its registers"},
        {POINT("input: 0, typical: [2, 1]"), "swap"},
        {POINT("input: 0, typical: 2"), "two numbers"},
        {POINT("input: 0, follows: a"), "two different points"},
    };
    assert_each_refused(mistakes, LENGTH(mistakes));
}

static void mistakes_in_access(void **state) {
    (void)state;
    static const struct mistake mistakes[] = {
        {POINT("input: 0, access: rw"), "writes only coils and holding registers"},
        {POINT("holding: 0, pattern: '{0}', access: rw"), "a pattern cannot be written"},
        {POINT("holding: 0, read_clears: true, access: rw"), "would clear the point"},
        {POINT("holding: 0, read_clears: true, poll: live"), "neither is polled"},
        {POINT("holding: 0, access: command, bits: 1"), "replace bits with sends"},
        {POINT("holding: 0, volatile: true"), "add access: rw"},
        {POINT("holding: 0, access: rw, sends: 1"), "needs access: command"},
        {POINT("holding: 0, access: rw, confirm: true"), "what the write can break"},
        {POINT("holding: 0, access: rw, changes: parity"), "none, even and odd"},
        {POINT("holding: 0, access: rw, needs_unlock: true"), "has no 'unlock'"},
        {POINT("input: 0") "protocol: {functions: [3]}", "takes function 4"},
        {POINT("coil: 0, access: rw") "protocol: {functions: [1]}", "function 5 or 15"},
        {POINT("holding: 0, access: rw") "protocol: {functions: [3]}", "function 6 or 16"},
        {POINT("holding: 0, type: u32, access: rw") "protocol: {functions: [3, 6]}", "takes function 16"},
        {POINT("holding: 0, type: u64") "protocol: {max_read: 3}", "max_read is 3"},
        {POINT("holding: 0, type: u64, access: rw") "protocol: {max_write: 3}", "max_write is 3"},
        {"points: {a: {input: 1, read_clears: true}, b: {input: 0, type: u32}}", "reading b would clear a"},
    };
    assert_each_refused(mistakes, LENGTH(mistakes));
}

static void mistakes_in_conditions_and_cases(void **state) {
    (void)state;
    static const struct mistake mistakes[] = {
        {AMONG("present: {mdoe: off}"), "no point 'mdoe'; did you mean 'mode'?"},
        {AMONG("present: {mode: atuo}"), "did you mean 'auto'?"},
        {AMONG("present: {}"), "tests nothing"},
        {AMONG("present: {mode: []}"), "list is empty"},
        {AMONG("present: {tenths: 0.05}"), "can never be 0.05"},
        {AMONG("present: {tenths: -1}"), "can never be -1"},
        {AMONG("present: {tenths: {min: 2, max: 1}}"), "no value of tenths passes"},
        {AMONG("present: {tenths: {min: 2, not: 3}}"), "a test is a value"},
        {AMONG("present: {real: 1}"), "cannot be tested"},
        {AMONG("present: {reset: true}"), "a command is never read"},
        {AMONG("present: {events: 1}"), "a read clears it"},
        {AMONG("present: {a: 1}"), "must be present to be tested"},
        {AMONG("cases: {faulty: true}"), "must be a list"},
        {AMONG("cases: [{when: {mode: off}}]"), "changes nothing"},
        {AMONG("cases: [{locked: why}]"), "needs a writable point"},
        {AMONG("max: 5, cases: [{min: 6}]"), "min (6) is above max (5)"},
        {AMONG("enum: {0: off}, cases: [{scale: 2}]"), "does not suit an enum"},
        {AMONG("access: rw, cases: [{locked: why, invalid: why}]"), "both invalid and locked"},
        {AMONG("access: rw, cases: [{locked: false}]"), "words that say why"},
        {AMONG("access: rw, cases: [{writing: 1}]"), "belongs to a refusal"},
        {"points: {a: {input: 0, present: {b: 1}}, b: {input: 1, cases: [{when: {a: 1}, faulty: true}]}}",
         "(a needs b needs a)"},
        {"points: {p0: {coil: 0}}\n"
         "groups: [{repeat: {n: 1-16, m: 0-15}, points: {p<n>: {coil: <n>, present: {p<m>: true}}}}]",
         "p16 heads a chain of more than 16"},
    };
    assert_each_refused(mistakes, LENGTH(mistakes));
}

static void mistakes_in_groups(void **state) {
    (void)state;
    static const struct mistake mistakes[] = {
        {PLAIN "groups: [{points: {a: {input: 1}}}]", "already at test:1"},
        {"groups: [{repeat: {n: 1-3}, points: {a: {input: 1}}}]", "a repeat makes the point 'a' twice"},
        {"groups: [{repeat: {n: 1-1}, points: {a<m>: {input: 1}}}]", "no repeat around it sets"},
        {"groups: [{repeat: {n: 1-2}, stride: 40000, points: {a<n>: {input: 30000}}}]", "the stride"},
        {PLAIN "groups: [{repeat: 3}]", "as in {n: 1-3}"},
        {PLAIN "groups: [{repeat: {n: 3}}]", "write a range such as 1-3"},
        {PLAIN "groups: [{repeat: {n: []}}]", "list is empty"},
        {PLAIN "groups: [{repeat: {n: 1-3, day: [a, b]}}]", "day has 2 values but n has 3"},
        {PLAIN "groups: [{stride: 3}]", "needs a 'repeat'"},
        {PLAIN "groups: [{default: {}}]", "did you mean 'defaults'?"},
        {PLAIN "templates: {unused: {scael: 1}}", "did you mean 'scale'?"},
        {POINT("like: degres") "templates: {degrees: {input: 0}}", "did you mean 'degrees'?"},
    };
    assert_each_refused(mistakes, LENGTH(mistakes));
}

#define UNLOCK(keys) OTHERS "unlock: {holding: 9, open_when: {mode: auto}, " keys "}\n"
#define THERMOSTAT(keys) OTHERS "thermostats: {t: {temperature: tenths, " keys "}}\n"

static void mistakes_about_the_device(void **state) {
    (void)state;
    static const struct mistake mistakes[] = {
        {PLAIN "line: {bauds: [19200]}", "lacks the factory rate, 9600"},
        {PLAIN "line: {framings: [8N1]}", "lacks the factory setting, 8E1"},
        {PLAIN "unit_ids: [2-9]", "lacks the factory id, 1"},
        {PLAIN "protocol: {timeout: 500}", "a duration with a unit"},
        {PLAIN "protocol: {max_read: 126}", "from 1 to 125"},
        {PLAIN "protocol: {silence_characters: -1}", "from 0 to"},
        {PLAIN "protocol: {fixed_reads: [{input: [1]}]}", "2 to 32 addresses"},
        {PLAIN "protocol: {scattered_reads: [{function: 0x43, max: 2}]}", "needs the key 'table'"},
        {PLAIN "protocol: {scattered_reads: [{function: 6, table: input, max: 2}]}",
         "standard read or write"},
        {OTHERS "protocol: {traffic_timeout: mode}", "a number of seconds"},
        {OTHERS "signature: {match: {events: 0}}", "a read clears it"},
        {OTHERS "signature: {match: {mode: off}, model: reset}", "a command is never read"},
        {OTHERS "signature: {model: mode}", "needs the key 'match'"},
        {OTHERS "constraints: [{order: [a]}]", "2 to 64 points"},
        {OTHERS "constraints: [{order: [a, a]}]", "in the order twice"},
        {OTHERS "constraints: [{order: [a, start]}]", "cannot be compared"},
        {OTHERS "constraints: [{order: [a, reset]}]", "a command is never read"},
        {OTHERS "constraints: [{order: [a, tenths], gap: -1}]", "cannot be negative"},
        {OTHERS "constraints: [{order: [a, tenths], drags: mode}]", "one of the points in the order"},
        {THERMOSTAT("title: T"), "needs the key 'setpoint'"},
        {THERMOSTAT("setpoint: a, power: mode"), "must name a boolean"},
        {THERMOSTAT("setpoint: a, mode: mode"), "needs the key 'modes'"},
        {THERMOSTAT("setpoint: a, mode: mode, modes: {heat: winter}"), "must be a label of mode"},
        {THERMOSTAT("setpoint: a") "groups: [{thermostats: {t: {temperature: a, setpoint: a}}}]",
         "two thermostats 't'"},
        {UNLOCK("code: []"), "1 to 4 names"},
        {UNLOCK("code: [pin, pin]"), "names 'pin' twice"},
        {UNLOCK("code: [pin], identity: serial"), "one of the names under code"},
        {UNLOCK("code: [pin]") "protocol: {functions: [1-6]}", "function 16"},
    };
    assert_each_refused(mistakes, LENGTH(mistakes));
}

static void one_run_reports_all_mistakes_at_their_places(void **state) {
    (void)state;
    const char *problems = refused("titel: Meter\n"
                                   "points:\n"
                                   "  a: {input: 0, type: u17}\n"
                                   "  b: {input: 1, present: {a: 1, x: 1}}\n"
                                   "  c: {input: 2, access: rw}\n");
    assert_contains(problems, "test:1:1: unknown key 'titel'");
    assert_contains(problems, "test:3:23: type must be");
    assert_contains(problems, "test:4:33: there is no point 'x'");
    assert_contains(problems, "test:5:25: 'access' must be ro");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(mistakes_in_place_and_type),
        cmocka_unit_test(mistakes_in_meaning),
        cmocka_unit_test(mistakes_in_access),
        cmocka_unit_test(mistakes_in_conditions_and_cases),
        cmocka_unit_test(mistakes_in_groups),
        cmocka_unit_test(mistakes_about_the_device),
        cmocka_unit_test(one_run_reports_all_mistakes_at_their_places),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
