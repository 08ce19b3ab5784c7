#include "base/error.h"

#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>

void fr_error_set(fr_error *err, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    vsnprintf(err->message, sizeof err->message, format, values);
    va_end(values);
    fr_text_mend(err->message);
    err->agreed = false;
}

void fr_error_prefix(fr_error *err, const char *format, ...)
{
    const fr_error cause = *err;
    char place[sizeof err->message];
    va_list values;
    va_start(values, format);
    vsnprintf(place, sizeof place, format, values);
    va_end(values);
    fr_error_set(err, "%s%s", place, cause.message);
    err->agreed = cause.agreed;
}
