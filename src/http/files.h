// The embedded files: the OpenAPI description, and the web page, whose web/NAME is served as /NAME.
#pragma once

#include "http/call.h"

bool files_has_page(const char *path);
void files_get_page(struct call *call);
void files_get_openapi(struct call *call);
