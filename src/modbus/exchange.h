// What a link is given, and what it gives back.
#pragma once

#include "base/error.h"
#include "modbus/frame.h"

enum transport {
    TRANSPORT_SERIAL,
    TRANSPORT_TCP,
    TRANSPORT_RTU_OVER_TCP
};
enum rts_mode {
    RTS_NONE,
    RTS_UP,
    RTS_DOWN
}; // the level of RTS while sending

struct link_settings {
    enum transport transport;
    const char *path;        // serial
    const char *host, *port; // the others
    bool echo;
    bool rs485; // the kernel's RS-485 mode
    enum rts_mode rts;
    duration connect_delay;
};

// One request and the terms on which it is sent.
struct exchange {
    struct request request;
    uint8_t unit_id;
    bool any_unit_id; // Modbus/TCP: take a reply that names another unit
    // Silence is the likely answer, and this unit will not be asked again soon. A time-out then costs the
    // other units no guard time, and no reconnect while they still answer.
    bool probing;
    // The request is a scan's, so silence is no fault, and casts no doubt on a connection that is new.
    bool scanning;
    struct line line;
    duration silence; // kept on a serial line before the request and after its reply
    duration timeout; // from the request's end to the reply's start; the reply's own wire time is added
};

enum answer_status {
    ANSWER_OK,
    ANSWER_EXCEPTION,
    ANSWER_TIMEOUT,  // sent, and nothing came from this unit
    ANSWER_GARBLED,  // sent, and what came was no reply to it: bad CRC, wrong unit or shape, an echo
    ANSWER_CUT_OFF,  // perhaps sent, then the connection or the port went away
    ANSWER_NOT_SENT, // the link cannot be opened or set to the line, or the line is never silent
};

struct answer {
    enum answer_status status;
    bool link_is_open; // afterwards; if so, NOT_SENT may concern this unit's line settings alone
    uint8_t exception;
    struct pdu reply;
    struct error why;            // the cause and the fix, unless OK or EXCEPTION
    mono_time started, finished; // the request went out; the reply's last byte came, or the link gave up
    duration latency;            // of a reply: the time that the wire's speed does not explain
    struct frame sent, received; // as on the wire; `received` is whatever came, reply or not
};

// Since the link was created.
struct link_counters {
    uint64_t connects;
    uint64_t junk_bytes;
    uint64_t stray_frames; // well-formed, but late or from another unit
    // Stray frames that answered a request after its time-out; whose the last was, and how long it took.
    uint64_t late_replies;
    uint8_t late_unit_id;
    duration late_after;
};
