#include "proxy/call.h"

static struct job *call_refuse(struct call *call, uint8_t exception) {
    exception_reply(call->query.function, exception, &call->reply);
    return NULL;
}

static struct job *call_write(struct call *call, struct device *device, const char *client) {
    const struct query *query = &call->query;
    char who[sizeof(((struct job *)NULL)->who)];
    text_print(who, sizeof(who), "modbus %s", client);
    struct job *job =
        job_create_register_write(device, who, query->table, query->address, query->words, query->count);
    if (!job) {
        error_set(&call->refusal, "%s: %s %u, count %u, is not a run of whole, writable points", device->name,
                  table_names[query->table], query->address, query->count);
        return call_refuse(call, EXCEPTION_ILLEGAL_ADDRESS);
    }
    return job;
}

static struct job *call_device(struct call *call, const struct pdu *request, struct device *device,
                               bool writable, const char *client) {
    if (function_writes(request->bytes[0]) && !writable) {
        error_set(&call->refusal, "writes are off; set `writable: true` under `modbus_server`");
        return call_refuse(call, EXCEPTION_ILLEGAL_FUNCTION);
    }
    struct query *query = &call->query;
    uint8_t exception = query_parse(query, request, NULL);
    if (exception) {
        return call_refuse(call, exception);
    }
    return query->writes ? call_write(call, device, client)
                         : job_create_register_read(device, query->table, query->address, query->count);
}

struct job *proxy_call_begin(struct call *call, const struct pdu *request, const struct proxy_config *config,
                             struct store *store, const char *client) {
    call->query.function = request->bytes[0];
    call->refusal.text[0] = '\0';
    const char *name = config->units[call->header.unit_id];
    struct error missing;
    struct device *device = name ? store_find(store, name, &missing) : NULL;
    if (!device) {
        return call_refuse(call, EXCEPTION_NO_PATH);
    }
    struct job *job = call_device(call, request, device, config->writable, client);
    device_release(device);
    return job;
}

static uint8_t exception_for(const struct job *job) {
    switch (job->outcome) {
    case OUTCOME_OK:
        return 0;
    case OUTCOME_NOT_FOUND:
        return EXCEPTION_NO_PATH;
    case OUTCOME_READ_ONLY:
    case OUTCOME_CONFIRMATION_REQUIRED:
        return EXCEPTION_ILLEGAL_ADDRESS;
    case OUTCOME_INVALID_VALUE:
        return EXCEPTION_ILLEGAL_VALUE;
    case OUTCOME_WRITE_BUDGET:
        return EXCEPTION_BUSY;
    case OUTCOME_DEVICE_REFUSED:
        return job->exception ? job->exception : EXCEPTION_DEVICE_FAILURE;
    case OUTCOME_UNAVAILABLE:
    case OUTCOME_NO_REPLY:
        return EXCEPTION_TARGET_SILENT;
    case OUTCOME_LOCKED:
    case OUTCOME_WRONG_STATE:
    case OUTCOME_NOT_APPLIED:
        break;
    }
    return EXCEPTION_DEVICE_FAILURE;
}

void proxy_call_end(struct call *call, struct job *job) {
    uint8_t exception = exception_for(job);
    if (exception) {
        call_refuse(call, exception);
    } else {
        query_reply(&call->query, job->words, &call->reply);
    }
    if (exception && call->query.writes) {
        error_set(&call->refusal, "%s: %s", job->device->name, job->detail.text);
    }
    job_destroy(job);
}
