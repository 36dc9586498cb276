#include "engine/poll/terms.h"

#define USUAL_SERIAL_LATENCY (10 * MILLISECOND)
#define USUAL_TCP_LATENCY (2 * MILLISECOND)
#define TCP_BYTE_TIME ((duration)100)
enum {
    RTU_ENVELOPE_BYTES = 3 // the unit id and the CRC
};

static bool is_tcp(const struct device_config *config) {
    return config->bus->link.transport == TRANSPORT_TCP;
}

void terms_apply(const struct device_config *config, struct exchange *exchange) {
    exchange->unit_id = config->unit_id;
    exchange->any_unit_id = config->any_unit_id;
    exchange->line = config->line;
    exchange->silence = profile_silence(config->profile, &config->line);
    exchange->timeout = config->timeout;
    exchange->probing = exchange->scanning = false;
}

duration terms_latency(const struct device_config *config) {
    duration usual = is_tcp(config) ? USUAL_TCP_LATENCY : USUAL_SERIAL_LATENCY;
    return config->profile->protocol.latency ? config->profile->protocol.latency : usual;
}

struct tariff terms_tariff(const struct device_config *config, duration latency) {
    duration waiting = latency + config->profile->protocol.request_interval;
    if (is_tcp(config)) {
        // A converter's serial side is unknown, so requests are what is saved.
        return (struct tariff){.request = time_max(waiting, USUAL_TCP_LATENCY), .byte = TCP_BYTE_TIME};
    }
    duration byte = line_character_time(&config->line);
    duration silence = profile_silence(config->profile, &config->line);
    return (struct tariff){.request = waiting + silence + 2 * RTU_ENVELOPE_BYTES * byte, .byte = byte};
}

bool answer_is_from_device(const struct answer *answer) {
    return answer->status == ANSWER_OK ||
           (answer->status == ANSWER_EXCEPTION && answer->exception != EXCEPTION_NO_PATH &&
            answer->exception != EXCEPTION_TARGET_SILENT);
}

bool answer_is_busy(const struct answer *answer) {
    return answer->status == ANSWER_EXCEPTION &&
           (answer->exception == EXCEPTION_BUSY || answer->exception == EXCEPTION_ACKNOWLEDGE);
}

void answer_explain(const struct answer *answer, const struct profile *profile, struct error *why) {
    if (answer->status != ANSWER_EXCEPTION) {
        *why = answer->why;
        return;
    }
    const char *meaning = profile ? profile_exception(profile, answer->exception) : NULL;
    meaning = meaning ? meaning : exception_name(answer->exception);
    error_set(
        why, "exception %02X (%s)%s", answer->exception, meaning ? meaning : "of unknown meaning",
        answer_is_from_device(answer) ? "" : " from the converter; check the unit id and the line behind it");
}
