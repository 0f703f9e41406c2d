/* The errors that a user can cause. Our own faults are assertions. */
#pragma once

#include <glib.h>

#define NTISIM_ERROR (ntisim_error_quark())
GQuark ntisim_error_quark(void);

typedef enum {
    NTISIM_ERROR_INPUT,  /* a wrong script, option or file: exit status 2 */
    NTISIM_ERROR_FAILED, /* anything else: exit status 1 */
} NtisimError;

/* Sets an NTISIM_ERROR_INPUT and returns FALSE, so that a check can end in `return refuse(...)`. */
gboolean refuse(GError **error, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* The same, with "file:line: " before the message. */
gboolean refuse_at(GError **error, const char *file, int line, const char *format, ...) G_GNUC_PRINTF(4, 5);
