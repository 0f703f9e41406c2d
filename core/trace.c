#include "core/trace.h"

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
