/* Lists of Assignments: those of a script's experiment, and those of the command line, which override them. */
#pragma once

#include "lua/script.h"

/* Of --set and --sweep options, each given as KEY=VALUE. Either list may be NULL. */
GPtrArray *assignments_parse(char *const sets[], char *const sweeps[], GError **error);

/* NULL if none has that key. */
const Assignment *assignments_find(const GPtrArray *assignments, const char *key);

/* Into the order of a label. A link's SNR comes last, so that the points of a curve follow each other. */
void assignments_sort(GPtrArray *assignments);

/* What can be said of a key and its values without knowing the others. */
gboolean assignment_check(const Assignment *assignment, GError **error);

/* Whether a list of its values is a sweep, as a link's SNRs are. */
gboolean key_is_list(const char *key);
