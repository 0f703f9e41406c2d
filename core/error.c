#include "core/error.h"

GQuark ntisim_error_quark(void)
{
    return g_quark_from_static_string("ntisim-error");
}

gboolean refuse(GError **error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_propagate_error(error, g_error_new_valist(NTISIM_ERROR, NTISIM_ERROR_INPUT, format, arguments));
    va_end(arguments);
    return FALSE;
}

gboolean refuse_at(GError **error, const char *file, int line, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    g_autofree char *cause = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    return refuse(error, "%s:%d: %s", file, line, cause);
}
