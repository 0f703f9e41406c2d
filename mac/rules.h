/* The user's own scheduling priority and choice of scheme. docs/algorithms.md has what each is told. */
#pragma once

#include "mac/pairing.h"

/* Gives each request its priorities. If they are to be `weighed` by shares of a rate, they come out positive. `scratch`
 * is a list of doubles. */
void rules_prioritise(const Mac *mac, Plan *plan, gboolean weighed, GArray *scratch);

void rules_select_entry(const User *user, const Need *need, Choice *choice);
