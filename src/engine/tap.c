#include "engine/tap.h"

#include <string.h>

enum {
    WRITE_HEAD_BYTES = 6 // of the PDU, before the values
};

void tap_set(struct tap *tap, void (*watch)(const struct tapped *, void *), void *context) {
    pthread_mutex_lock(&tap->mutex);
    tap->watch = watch;
    tap->context = context;
    tap->is_set = watch != NULL;
    pthread_mutex_unlock(&tap->mutex);
}

static void mask(struct exchange *exchange, struct answer *answer, struct tapped *shown) {
    struct pdu *pdu = &exchange->request.pdu;
    struct frame *sent = &answer->sent;
    uint8_t *head = memmem(sent->bytes, sent->length, pdu->bytes, pdu->length);
    size_t kept = head ? (size_t)(head - sent->bytes) + WRITE_HEAD_BYTES : 0;
    shown->sent_hidden = sent->length - kept;
    memset(sent->bytes + kept, 0, shown->sent_hidden);
    memset(pdu->bytes + WRITE_HEAD_BYTES, 0, pdu->length - WRITE_HEAD_BYTES);
    // What came back may hold an echo of the code, or a piece of one, unless it is the reply alone.
    bool is_reply = answer->status == ANSWER_OK || answer->status == ANSWER_EXCEPTION;
    if (!is_reply || answer->received.length - answer->reply.length != sent->length - pdu->length) {
        shown->received_hidden = answer->received.length;
        memset(answer->received.bytes, 0, answer->received.length);
    }
}

void tap_show(struct tap *tap, const struct tapped *tapped) {
    struct tapped shown = *tapped;
    struct exchange exchange;
    struct answer answer;
    if (tapped->masked) {
        exchange = *tapped->exchange;
        answer = *tapped->answer;
        mask(&exchange, &answer, &shown);
        shown.exchange = &exchange;
        shown.answer = &answer;
    }
    pthread_mutex_lock(&tap->mutex);
    if (tap->watch) {
        tap->watch(&shown, tap->context);
    }
    pthread_mutex_unlock(&tap->mutex);
}
