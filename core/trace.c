#include "core/trace.h"

#include <string.h>

typedef struct {
    TraceSink sink;
    void *data;
} Subscriber;

struct Trace {
    const TracePoint *points;
    GPtrArray *subscribers; /* a GArray of Subscriber for each point */
};

Trace *trace_new(const TracePoint points[])
{
    Trace *trace = g_new(Trace, 1);
    *trace = (Trace){points, g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref)};
    for (const TracePoint *point = points; point->name; point++)
        g_ptr_array_add(trace->subscribers, g_array_new(FALSE, FALSE, sizeof(Subscriber)));
    return trace;
}

void trace_free(Trace *trace)
{
    g_ptr_array_unref(trace->subscribers);
    g_free(trace);
}

static GArray *subscribers_of(const Trace *trace, int point)
{
    return g_ptr_array_index(trace->subscribers, point);
}

void trace_subscribe(Trace *trace, int point, TraceSink sink, void *data)
{
    Subscriber subscriber = {sink, data};
    g_array_append_val(subscribers_of(trace, point), subscriber);
}

gboolean trace_wanted(const Trace *trace, int point)
{
    return subscribers_of(trace, point)->len > 0;
}

void trace_emit(const Trace *trace, int point, const Field row[], int count)
{
    const TracePoint *declared = &trace->points[point];
    g_assert(declared->columns[count - 1].name && !declared->columns[count].name);
    /* A sink may subscribe another, which hears from the next row on. */
    GArray *subscribers = subscribers_of(trace, point);
    for (guint i = 0, present = subscribers->len; i < present; i++) {
        Subscriber subscriber = g_array_index(subscribers, Subscriber, i);
        subscriber.sink(subscriber.data, declared, row);
    }
}

/* Each row follows its point and its length. A text is held as its place in `texts`. */
void trace_hold(HeldRows *held, int point, const Field row[], int count)
{
    if (!held->fields)
        *held = (HeldRows){g_array_new(FALSE, FALSE, sizeof(Field)), g_string_new(NULL)};
    g_array_append_vals(held->fields, (Field[]){field_integer(point), field_integer(count)}, 2);
    g_array_append_vals(held->fields, row, count);
    Field *kept = &g_array_index(held->fields, Field, held->fields->len - count);
    for (int i = 0; i < count; i++)
        if (row[i].type == FIELD_TEXT) {
            kept[i].integer = (int64_t)held->texts->len;
            g_string_append_len(held->texts, row[i].text, (gssize)strlen(row[i].text) + 1);
        }
}

void trace_release(const Trace *trace, HeldRows *held)
{
    if (!held->fields)
        return;
    for (guint at = 0; at < held->fields->len;) {
        Field *head = &g_array_index(held->fields, Field, at), *row = head + 2;
        int count = (int)head[1].integer;
        for (int i = 0; i < count; i++)
            if (row[i].type == FIELD_TEXT)
                row[i].text = held->texts->str + row[i].integer;
        trace_emit(trace, (int)head[0].integer, row, count);
        at += 2 + count;
    }
    g_array_set_size(held->fields, 0);
    g_string_truncate(held->texts, 0);
}

void held_rows_clear(HeldRows *held)
{
    if (!held->fields)
        return;
    g_array_unref(held->fields);
    g_string_free(held->texts, TRUE);
}
