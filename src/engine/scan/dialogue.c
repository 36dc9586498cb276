#include "engine/scan/dialogue.h"

#include "engine/poll/terms.h"

#include <stdlib.h>
#include <string.h>

#define BUSY_PAUSE (300 * MILLISECOND)
enum {
    TRY_LIMIT = 3
};

void dialogue_release(struct dialogue *dialogue) {
    free(dialogue->past);
}

const struct recollection *dialogue_recall(const struct dialogue *dialogue, const struct request *request) {
    for (size_t i = 0; i < dialogue->past_count; i++) {
        const struct pdu *asked = &dialogue->past[i].request.pdu;
        if (asked->length == request->pdu.length &&
            memcmp(asked->bytes, request->pdu.bytes, asked->length) == 0) {
            return &dialogue->past[i];
        }
    }
    return NULL;
}

// The other unit id that a Modbus/TCP reply to this very request names; or -1.
static int stranger_in(const struct answer *answer) {
    struct mbap asked, told;
    struct pdu pdu;
    bool is_reply = answer->status == ANSWER_GARBLED &&
                    mbap_unwrap(answer->sent.bytes, answer->sent.length, &asked, &pdu) == MBAP_WHOLE &&
                    mbap_unwrap(answer->received.bytes, answer->received.length, &told, &pdu) == MBAP_WHOLE;
    return is_reply && told.transaction == asked.transaction && told.unit_id != asked.unit_id ? told.unit_id
                                                                                              : -1;
}

// Returns whether to ask again.
static bool hear_reply(struct dialogue *dialogue, const struct answer *answer) {
    bool may_be_late = dialogue->was_silent && !dialogue->has_answered;
    dialogue->has_answered = true;
    dialogue->latency = time_max(dialogue->latency, answer->latency);
    if (may_be_late) {
        // It may be to an earlier request. Once all that is owed has had time to come, all is asked anew.
        dialogue->probe.not_before = answer->finished + dialogue->patience;
        dialogue->past_count = 0;
    } else if (answer_is_busy(answer)) {
        dialogue->probe.not_before = answer->finished + BUSY_PAUSE;
    }
    return may_be_late || answer_is_busy(answer);
}

static bool hear_absence(struct dialogue *dialogue, const struct answer *answer, unsigned tries) {
    if (answer->status == ANSWER_TIMEOUT) {
        dialogue->was_silent = true;
        // The link would sit this time out anyway, and keep the other units waiting.
        dialogue->probe.not_before = answer->finished + dialogue->probe.exchange.timeout;
    }
    return dialogue->has_answered && tries == 1;
}

static void converse(struct dialogue *dialogue, struct answer *answer) {
    struct exchange *exchange = &dialogue->probe.exchange;
    int stranger = -1;
    bool again = true;
    for (unsigned tries = 1; again && tries <= TRY_LIMIT; tries++) {
        exchange->probing = !dialogue->has_answered && tries == 1;
        exchange->timeout = exchange->probing ? dialogue->timeout : dialogue->patience;
        dialogue->has_ended = !dialogue->prober.send(dialogue->prober.context, &dialogue->probe, answer);
        if (dialogue->has_ended) {
            return;
        }
        dialogue->finished = answer->finished;
        if (answer_is_from_device(answer)) {
            again = hear_reply(dialogue, answer);
        } else if (answer->status == ANSWER_TIMEOUT || answer->status == ANSWER_EXCEPTION) {
            again = hear_absence(dialogue, answer, tries);
        } else {
            // A late reply names another unit once; a device with that habit does so each time.
            exchange->any_unit_id |= stranger >= 0 && stranger == stranger_in(answer);
            stranger = stranger_in(answer);
            dialogue->was_disturbed = true;
            if (tries == TRY_LIMIT) {
                dialogue->trouble = answer->why;
            }
        }
    }
}

const struct recollection *dialogue_read(struct dialogue *dialogue, const struct request *request) {
    const struct recollection *known = dialogue_recall(dialogue, request);
    if (known) {
        return known;
    }
    struct answer answer;
    dialogue->probe.exchange.request = *request;
    if (!dialogue->has_ended) {
        converse(dialogue, &answer);
    }
    dialogue->past = memory_resize(dialogue->past, dialogue->past_count + 1, sizeof(*dialogue->past));
    struct recollection *added = &dialogue->past[dialogue->past_count++];
    *added = (struct recollection){.request = *request};
    if (!dialogue->has_ended && answer_is_from_device(&answer)) {
        added->reply = answer.reply;
        added->has_values = answer.status == ANSWER_OK;
    }
    return added;
}
