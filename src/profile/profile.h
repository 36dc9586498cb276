// A kind of device, as its YAML file describes it: see modgate-profile(5). Immutable once loaded.
// Addresses are wire addresses. Points are referred to by their index in `points`.
#pragma once

#include "base/arena.h"
#include "base/wire.h"

#include <stdatomic.h>

#define NO_POINT UINT32_MAX
enum {
    PROFILE_POINT_LIMIT = 20000,
    POINT_REGISTER_LIMIT = 125
};

enum point_type {
    TYPE_U16,
    TYPE_I16,
    TYPE_U32,
    TYPE_I32,
    TYPE_U64,
    TYPE_I64,
    TYPE_F32,
    TYPE_F64,
    TYPE_BCD16,
    TYPE_BCD32,
    TYPE_STRING,
    TYPE_BOOL, // also every coil, discrete input and single bit, unless it has an enum
};
enum byte_order {
    ORDER_ABCD,
    ORDER_CDAB,
    ORDER_BADC,
    ORDER_DCBA
};
enum access {
    ACCESS_RO,
    ACCESS_RW,
    ACCESS_COMMAND
};
enum poll_class {
    POLL_LIVE,
    POLL_SETTING,
    POLL_ONCE,
    POLL_DEMAND
};
enum level {
    LEVEL_MAIN,
    LEVEL_EVERYDAY,
    LEVEL_EXPERT
};
enum format {
    FORMAT_NONE,
    FORMAT_MINUTES,
    FORMAT_HHMM,
    FORMAT_HALF_HOURS,
    FORMAT_CLOCK,
    FORMAT_DATE,
    FORMAT_IPV4,
    FORMAT_VERSION,
    FORMAT_PATTERN,
};
enum calendar_field {
    FIELD_YEAR,
    FIELD_YEAR2,
    FIELD_MONTH,
    FIELD_MONTH0,
    FIELD_DAY,
    FIELD_HOUR,
    FIELD_MINUTE,
    FIELD_SECOND,
    FIELD_WEEKDAY_MONDAY0,
    FIELD_WEEKDAY_SUNDAY0,
};
enum change {
    CHANGES_NOTHING,
    CHANGES_UNIT_ID,
    CHANGES_BAUD,
    CHANGES_PARITY,
    CHANGES_STOP_BITS,
    CHANGES_NETWORK,
    CHANGES_EVERYTHING,
};

// The spellings of the enums above, in their order; each list ends in NULL.
extern const char *const type_names[];
extern const char *const order_names[];
extern const char *const access_names[];
extern const char *const poll_names[];
extern const char *const level_names[];
extern const char *const format_names[];
extern const char *const field_names[];
extern const char *const change_names[];

struct point_list {
    const uint32_t *items;
    size_t count;
};

// A point's *code* is the integer that it holds before scaling: its bits, with sign or BCD applied.
struct code_range {
    int64_t low, high;
};

struct matcher {
    const struct code_range *ranges;
    size_t count;
    bool negated; // with no ranges, this matches any code
};

struct test {
    uint32_t point;
    struct matcher matcher;
};

// Holds when all its tests do, so also when it has none.
struct condition {
    const struct test *tests;
    size_t count;
};

struct label {
    int64_t code;
    const char *name; // one of digits alone is served as a number
};

// digits / 10^decimals, exactly.
struct decimal {
    int64_t digits;
    uint8_t decimals;
};

// The part of a point's meaning that cases can change.
struct view {
    const char *unit; // or NULL
    struct decimal scale, offset;
    uint8_t decimals;       // shown
    double min, max, step;  // NAN if not given; minutes for a time of day, years for a date or clock
    const uint64_t *faults; // raw bits, in the order abcd
    size_t fault_count;
    bool summer_time; // a clock that refuses the hour that European summer time skips
};

enum view_part {
    VIEW_UNIT = 1 << 0,
    VIEW_SCALE = 1 << 1, // with decimals
    VIEW_OFFSET = 1 << 2,
    VIEW_MIN = 1 << 3,
    VIEW_MAX = 1 << 4,
    VIEW_STEP = 1 << 5,
    VIEW_FAULTS = 1 << 6,
    VIEW_SUMMER_TIME = 1 << 7,
};

enum refusal_kind {
    REFUSAL_NONE,
    REFUSAL_INVALID,
    REFUSAL_LOCKED,
    REFUSAL_WRONG_STATE
};

// Applies while `when` holds and `unless`, if it has tests, does not.
struct point_case {
    struct condition when, unless;
    unsigned parts; // the view_parts that `view` replaces
    struct view view;
    bool faulty, absent;

    enum refusal_kind refusal;
    const char *reason;
    struct matcher writing; // the codes that are refused: any, unless the profile narrows it
    uint8_t exception;      // the device's own answer; 0 if it acknowledges and drops the write
};

struct point {
    const char *name, *title, *group; // group: the innermost titled group's title, or ""
    const char *description, *class;  // or NULL
    enum level level;

    enum table table;
    uint16_t address, count;      // count: the registers covered
    uint32_t cell;                // index in `cells` of its first register; the others follow
    uint8_t first_bit, bit_count; // bit_count 0: whole registers
    enum point_type type;
    enum byte_order order;
    enum format format;
    const enum calendar_field *fields; // of a clock or date, one a register
    const char *pattern;

    struct view view;
    const struct label *labels; // all its values if `is_enum`, else special codes beside the numbers
    size_t label_count;
    bool is_enum, counter;
    const struct point_case *cases;
    size_t case_count;
    struct condition present;

    enum poll_class poll; // POLL_DEMAND for commands and for points that a read clears
    bool read_alone, read_clears, identity;

    enum access access;
    bool is_volatile, single_write, needs_unlock, backup;
    bool is_trigger; // a command that takes `true` and writes `sends`
    int64_t sends;
    double zero_below; // NAN if not given
    duration readback_delay;
    enum change changes;
    const char *confirm, *after_write; // or NULL

    bool has_default;
    const uint16_t *default_words;    // `count` of them
    double typical_low, typical_high; // NAN if not given
    uint32_t follows;                 // or NO_POINT

    // Derived by the loader. No list holds the point itself or a duplicate.
    struct point_list read_needs; // tested by `present`, or by a case that changes how it reads
    struct point_list needed_by;  // the points whose `read_needs` hold this one
    // For a writable point: all that its cases and its constraints test, its partners in those constraints,
    // and the writable points that share a register with it. Never a command.
    struct point_list write_needs;
    struct point_list constraints; // indices in the profile's `constraints` of those that order it
    uint32_t rule_set; // the lowest index among the points joined to it by `write_needs`, either way
};

// While `when` holds, each point is at least `gap` above the one before it; more than that if `strict`.
struct constraint {
    struct point_list order;
    double gap;
    bool strict;
    uint32_t drags; // the device moves this point along instead of refusing its neighbours; or NO_POINT
    struct condition when;
};

// One register or bit that some point covers.
struct cell {
    enum table table;
    uint16_t address;
    struct point_list points; // all that cover it
};

// A read of `count` registers at `returns[0]` that gives these addresses, though they are not consecutive.
struct fixed_read {
    enum table table;
    const uint16_t *returns;
    size_t count; // at most SCATTER_LIMIT
};

struct named_exception {
    uint8_t code;
    const char *meaning;
};

struct protocol {
    bool functions[128];
    uint16_t max_read, max_read_bits, max_write;
    bool read_gaps;
    bool inputs_are_holding;                                           // function 4 reads the holding table
    int address_offset;                                                // the wire address less the profile's
    duration request_interval, silence, write_pause, latency, timeout; // 0 if not given
    double silence_characters;
    const struct scatter *scatters; // modgate uses the first whose function is in `functions`
    size_t scatter_count;
    const struct fixed_read *fixed_reads;
    size_t fixed_read_count;
    const struct named_exception *exceptions;
    size_t exception_count;
    uint8_t invalid_value_exception;
    uint32_t traffic_timeout; // a point, or NO_POINT
};

enum {
    UNLOCK_PART_LIMIT = 4
};

struct unlock {
    uint16_t address;                     // holding; written with function 16
    const char *parts[UNLOCK_PART_LIMIT]; // names of the secrets, one register each, in wire order
    size_t part_count;
    enum point_type type; // TYPE_BCD16 or TYPE_U16
    int identity;         // the part that tells units apart, or -1
    struct condition open_when;
    uint32_t time_left; // a point, or NO_POINT
    duration lasts;
    unsigned max_attempts; // wrong codes that shut the device
    uint8_t exception;     // its answer to a write while locked
};

struct thermostat {
    const char *name, *title;
    uint32_t temperature, setpoint;
    uint32_t power, mode, heating, cooling;           // each may be NO_POINT
    const char *heat_label, *cool_label, *auto_label; // labels of `mode`, or NULL
};

struct framing {
    enum parity parity;
    uint8_t stop_bits;
};

struct profile {
    atomic_int references;
    struct arena arena;
    const char *name, *title;
    uint64_t fingerprint; // of its files' bytes

    struct line line; // 9600 8E1 if not given
    const uint32_t *bauds;
    const struct framing *framings;
    size_t baud_count, framing_count; // 0: any
    uint8_t unit_id;                  // 1 if not given
    struct matcher unit_ids;
    struct protocol protocol;

    const struct point *points; // in the file's order
    size_t point_count;
    const uint32_t *by_name;  // all points, in strcmp order
    const struct cell *cells; // by table, then address
    size_t cell_count;
    const struct constraint *constraints;
    size_t constraint_count;
    const struct thermostat *thermostats;
    size_t thermostat_count;
    const struct unlock *unlock; // or NULL
    struct condition signature;
    uint32_t model; // the point that names the model, or NO_POINT
};

// A profile is allocated with memory_alloc() and starts with one reference; all its parts are in its arena.
struct profile *profile_retain(struct profile *profile);
void profile_release(struct profile *profile);

// NO_POINT if there is none.
uint32_t profile_find(const struct profile *profile, const char *name);
// The first cell at or after the address; `cell_count` if there is none.
size_t profile_cell_from(const struct profile *profile, enum table table, uint32_t address);
// NULL if no point covers the address.
const struct cell *profile_cell(const struct profile *profile, enum table table, uint32_t address);
// The profile's own words for an exception code, or NULL.
const char *profile_exception(const struct profile *profile, uint8_t code);
// The scattered read to use, or NULL.
const struct scatter *profile_scatter(const struct profile *profile);
// The silence that the device needs around a frame on this line, at least the standard's.
duration profile_silence(const struct profile *profile, const struct line *line);
bool matcher_accepts(const struct matcher *matcher, int64_t code);
