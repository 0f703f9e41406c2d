#include "core/rule.h"

void rule_ask(const Rule *rule, Asker asker, const Question *question, double answers[])
{
    g_autoptr(GError) error = NULL;
    if (!*asker.failure && rule->ask(rule, question, answers, &error))
        return;
    if (!*asker.failure)
        *asker.failure = g_steal_pointer(&error);
    events_stop(asker.events);
    for (int i = 0; i < question->answers; i++)
        answers[i] = NAN;
}
