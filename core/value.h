/* The value of a parameter. Immutable and reference-counted. */
#pragma once

#include <glib.h>

/* Bits, so that a parameter can allow several. */
typedef enum {
    VALUE_BOOLEAN = 1 << 0,
    VALUE_NUMBER = 1 << 1,
    VALUE_TEXT = 1 << 2,
    VALUE_MATRIX = 1 << 3,   /* the object is a Matrix */
    VALUE_SCHEMES = 1 << 4,  /* the object is a GPtrArray of Nti */
    VALUE_NUMBERS = 1 << 5,  /* the object is a GArray of double */
    VALUE_FUNCTION = 1 << 6, /* the object is a Rule (core/rule.h) */
    /* What net/files/ reads. */
    VALUE_PATTERN = 1 << 8,   /* the object is a MeasuredPattern */
    VALUE_MOVEMENTS = 1 << 9, /* the object is a Movements */
    VALUE_SITES = 1 << 10,    /* the object is a SiteList */
} ValueType;

typedef struct {
    ValueType type;
    char *text;    /* every value has one: it labels sweep points and fills the params table */
    double number; /* 0 or 1 for a boolean */
    void *object;
    GDestroyNotify free_object;
} Value;

Value *value_boolean(gboolean truth);
Value *value_number(double number);
Value *value_text(const char *text);
Value *value_object(ValueType type, const char *label, void *object, GDestroyNotify free_object);

/* As typed on a command line: true, false, a number, or else text. */
Value *value_parse(const char *text);

Value *value_ref(const Value *value);
void value_unref(Value *value);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Value, value_unref)
