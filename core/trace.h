/* Trace points. The model emits rows at them; the database and Lua callbacks subscribe. */
#pragma once

#include <glib.h>
#include <math.h>
#include <stdint.h>

typedef enum { FIELD_NULL, FIELD_INTEGER, FIELD_REAL, FIELD_TEXT, FIELD_BOOLEAN } FieldType;

typedef struct {
    const char *name;
    FieldType type;
} TraceColumn;

typedef struct {
    const char *name;           /* as sim:on knows it */
    const char *table;          /* the SQL name of its rows; NULL if they are not stored */
    const char *switch_key;     /* the parameter that turns storing on; NULL if they always are */
    const TraceColumn *columns; /* ends with a NULL name */
} TracePoint;

/* Any column may hold FIELD_NULL. Text lives only as long as the call that passes it. */
typedef struct {
    FieldType type;
    union {
        int64_t integer; /* or a boolean */
        double real;
        const char *text;
    };
} Field;

static inline Field field_integer(int64_t integer)
{
    return (Field){.type = FIELD_INTEGER, .integer = integer};
}

static inline Field field_boolean(gboolean truth)
{
    return (Field){.type = FIELD_BOOLEAN, .integer = !!truth};
}

/* Null for NaN, which stands for a ratio of nothing to nothing. */
static inline Field field_real(double real)
{
    return (Field){.type = isnan(real) ? FIELD_NULL : FIELD_REAL, .real = real};
}

static inline Field field_text(const char *text)
{
    return (Field){.type = text ? FIELD_TEXT : FIELD_NULL, .text = text};
}

typedef struct Trace Trace;
typedef void (*TraceSink)(void *data, const TracePoint *point, const Field row[]);

/* `points` ends with a NULL name, and outlives the result. A point is known by its index there. */
Trace *trace_new(const TracePoint points[]);
void trace_free(Trace *trace);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Trace, trace_free)

/* Sinks are called in the order in which they subscribed. */
void trace_subscribe(Trace *trace, int point, TraceSink sink, void *data);

/* Whether anyone listens, so that a row need not be built in vain. */
gboolean trace_wanted(const Trace *trace, int point);

void trace_emit(const Trace *trace, int point, const Field row[], int count);

/* Rows that wait to be emitted, since sinks are called by one thread, in a fixed order. All zeros is an empty one. */
typedef struct {
    GArray *fields;
    GString *texts;
} HeldRows;

void trace_hold(HeldRows *held, int point, const Field row[], int count);

/* Emits them, and leaves it empty. */
void trace_release(const Trace *trace, HeldRows *held);
void held_rows_clear(HeldRows *held);
