/* Lists of names, written as one string with spaces between them. */
#pragma once

#include <glib.h>

/* Counted from 0; -1 if the list lacks it. */
int words_index(const char *words, const char *word);

/* "a, b, c" */
char *words_listed(const char *words);

/* The number of single letters to insert, delete, replace or swap to turn one into the other. */
int words_distance(const char *a, const char *b);
