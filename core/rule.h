/* A function of the user's, which the model calls in place of one of its own algorithms. */
#pragma once

#include "core/events.h"
#include "core/trace.h"
#include "core/value.h"

typedef struct {
    const char *name; /* NULL ends a list */
    Field value;
} Fact;

/* One fact about each of the things that a question lists. */
typedef struct {
    const char *name; /* NULL ends a list */
    const Field *values;
} Series;

#define FACTS(...) ((const Fact[]){__VA_ARGS__, {.name = NULL}})
#define SERIES(...) ((const Series[]){__VA_ARGS__, {.name = NULL}})

typedef struct {
    const Fact *facts;
    int answers;
    const Series *series; /* may be NULL */
    int length;
    gboolean may_act; /* the function may change nodes, which is unsafe in the middle of most of the model's work */
} Question;

/* Its answers have been checked against what its key allows. NAN stands for none. */
typedef struct Rule Rule;
struct Rule {
    gboolean (*ask)(const Rule *rule, const Question *question, double answers[], GError **error);
};

/* NULL for any other value, or for none. */
static inline const Rule *rule_of(const Value *value)
{
    return value && value->type == VALUE_FUNCTION ? value->object : NULL;
}

/* The run that asks. */
typedef struct {
    Events *events;
    GError **failure;
} Asker;

/* The first failure is kept and stops the events. From then on every answer is NAN, so that the event at hand can end.
 */
void rule_ask(const Rule *rule, Asker asker, const Question *question, double answers[]);
