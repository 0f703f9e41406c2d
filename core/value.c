#include "core/value.h"

#include <math.h>
#include <string.h>

static Value *value_new(Value contents)
{
    return g_rc_box_dup(sizeof contents, &contents);
}

Value *value_boolean(gboolean truth)
{
    return value_new((Value){.type = VALUE_BOOLEAN, .text = g_strdup(truth ? "true" : "false"), .number = !!truth});
}

/* The text is as short as it can be and still read back as the same number, so no two points share a label. */
Value *value_number(double number)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    number += 0.0; /* turns -0 into 0 */
    if (g_ascii_strtod(g_ascii_formatd(text, sizeof text, "%.15g", number), NULL) != number)
        g_ascii_dtostr(text, sizeof text, number);
    return value_new((Value){.type = VALUE_NUMBER, .text = g_strdup(text), .number = number});
}

Value *value_text(const char *text)
{
    return value_new((Value){.type = VALUE_TEXT, .text = g_strdup(text)});
}

Value *value_object(ValueType type, const char *label, void *object, GDestroyNotify free_object)
{
    return value_new((Value){.type = type, .text = g_strdup(label), .object = object, .free_object = free_object});
}

Value *value_parse(const char *text)
{
    if (g_str_equal(text, "true") || g_str_equal(text, "false"))
        return value_boolean(*text == 't');
    char *end;
    double number = g_ascii_strtod(text, &end);
    return end != text && !*end && isfinite(number) ? value_number(number) : value_text(text);
}

Value *value_ref(const Value *value)
{
    return g_rc_box_acquire((Value *)value);
}

static void clear(void *data)
{
    Value *value = data;
    g_free(value->text);
    if (value->free_object)
        value->free_object(value->object);
}

void value_unref(Value *value)
{
    if (value)
        g_rc_box_release_full(value, clear);
}
