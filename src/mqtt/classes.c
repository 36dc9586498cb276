#include "mqtt/classes.h"

#include <string.h>

enum {
    IMPLIED = 1 << 0,  // by the unit alone
    MEASURED = 1 << 1, // may have the state class `measurement`
    COUNTED = 1 << 2,  // may have `total_increasing`
};

#define DENSITY "μg/m³"

static const struct {
    const char *name;
    const char *units; // separated by spaces; "" for none
    unsigned traits;
} classes[] = {
    {"apparent_power", "VA", IMPLIED | MEASURED},
    {"aqi", "", MEASURED},
    {"atmospheric_pressure", "Pa hPa kPa mbar bar", MEASURED},
    {"battery", "%", MEASURED},
    {"carbon_dioxide", "ppm", MEASURED},
    {"carbon_monoxide", "ppm", MEASURED},
    {"current", "A mA", IMPLIED | MEASURED},
    {"distance", "mm cm m km", MEASURED | COUNTED},
    {"duration", "ms s min h d", IMPLIED | MEASURED | COUNTED},
    {"energy", "Wh kWh MWh GWh kJ MJ GJ Gcal", IMPLIED | COUNTED},
    {"energy_storage", "Wh kWh MWh", MEASURED},
    {"frequency", "Hz kHz", IMPLIED | MEASURED},
    {"gas", "m³ ft³", COUNTED},
    {"humidity", "%", MEASURED},
    {"illuminance", "lx", IMPLIED | MEASURED},
    {"irradiance", "W/m²", IMPLIED | MEASURED},
    {"moisture", "%", MEASURED},
    {"nitrogen_dioxide", DENSITY, MEASURED},
    {"ozone", DENSITY, MEASURED},
    {"ph", "", MEASURED},
    {"pm1", DENSITY, MEASURED},
    {"pm10", DENSITY, MEASURED},
    {"pm25", DENSITY, MEASURED},
    {"power", "W kW MW", IMPLIED | MEASURED},
    {"power_factor", "%", MEASURED},
    {"power_factor", "", MEASURED},
    {"pressure", "Pa hPa kPa mbar bar psi", IMPLIED | MEASURED},
    {"reactive_power", "var kvar", IMPLIED | MEASURED},
    {"signal_strength", "dB dBm", MEASURED},
    {"sound_pressure", "dB dBA", MEASURED},
    {"speed", "m/s km/h", MEASURED},
    {"temperature", "°C °F", IMPLIED | MEASURED},
    {"temperature", "K", MEASURED}, // in a building, kelvins are mostly a difference
    {"volatile_organic_compounds", DENSITY, MEASURED},
    {"volatile_organic_compounds_parts", "ppm ppb", MEASURED},
    {"voltage", "V mV kV", IMPLIED | MEASURED},
    {"volume", "L m³ gal ft³", COUNTED},
    {"volume_flow_rate", "L/h L/min L/s m³/h", IMPLIED | MEASURED},
    {"volume_storage", "L m³ gal ft³", MEASURED},
    {"water", "L m³ gal ft³", COUNTED},
    {"weight", "g kg", MEASURED | COUNTED},
    {"wind_speed", "m/s km/h", MEASURED},
};

static const char boolean_classes[] =
    "battery battery_charging carbon_monoxide cold connectivity door garage_door gas heat light lock "
    "moisture "
    "motion moving occupancy opening plug power presence problem running safety smoke sound tamper update "
    "vibration window";

static bool is_listed(const char *list, const char *word) {
    for (size_t length; *list; list += length + (list[length] == ' ')) {
        length = strcspn(list, " ");
        if (length == strlen(word) && strncmp(list, word, length) == 0) {
            return true;
        }
    }
    return false;
}

const char *class_spell_unit(const char *unit) {
    static const char *const spellings[][2] = {
        {"\u00B5g/m³", DENSITY}, {"ug/m3", DENSITY}, {"l/h", "L/h"},
        {"l/min", "L/min"},      {"l", "L"},         {"m3", "m³"},
        {"m3/h", "m³/h"},
    };
    for (size_t i = 0; unit && i < LENGTH(spellings); i++) {
        if (strcmp(unit, spellings[i][0]) == 0) {
            return spellings[i][1];
        }
    }
    return unit && *unit ? unit : NULL;
}

// A `temperature_delta` gets no class: versions of Home Assistant that lack that one would drop the entity.
const char *class_of_number(const struct point *point, const char *unit) {
    for (size_t i = 0; i < LENGTH(classes); i++) {
        bool named = point->class ? strcmp(point->class, classes[i].name) == 0 : classes[i].traits & IMPLIED;
        bool fits = unit ? is_listed(classes[i].units, unit) : !classes[i].units[0];
        if (named && fits && (!point->counter || classes[i].traits & COUNTED)) {
            return classes[i].name;
        }
    }
    return NULL;
}

const char *class_of_boolean(const struct point *point) {
    return point->class && is_listed(boolean_classes, point->class) ? point->class : NULL;
}

const char *class_of_state(const struct point *point, const char *device_class) {
    if (point->counter) {
        return "total_increasing";
    }
    for (size_t i = 0; device_class && i < LENGTH(classes); i++) {
        if (strcmp(device_class, classes[i].name) == 0 && !(classes[i].traits & MEASURED)) {
            return NULL;
        }
    }
    return point->poll == POLL_LIVE ? "measurement" : NULL;
}
