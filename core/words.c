#include "core/words.h"

#include <string.h>

int words_index(const char *words, const char *word)
{
    for (int index = 0; *words; index++) {
        size_t length = strcspn(words, " ");
        if (length == strlen(word) && strncmp(words, word, length) == 0)
            return index;
        words += length + (words[length] == ' ');
    }
    return -1;
}

char *words_listed(const char *words)
{
    g_auto(GStrv) parts = g_strsplit(words, " ", -1);
    return g_strjoinv(", ", parts);
}

int words_distance(const char *a, const char *b)
{
    enum { LONGEST = 63 };
    int rows = MIN(strlen(a), LONGEST), cols = MIN(strlen(b), LONGEST);
    int cost[LONGEST + 1][LONGEST + 1] = {{0}};
    for (int i = 0; i <= rows; i++)
        for (int j = 0; j <= cols; j++) {
            int best = i + j;
            if (i > 0 && j > 0) {
                best = MIN(cost[i - 1][j], cost[i][j - 1]) + 1;
                best = MIN(best, cost[i - 1][j - 1] + (g_ascii_tolower(a[i - 1]) != g_ascii_tolower(b[j - 1])));
            }
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                best = MIN(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    return cost[rows][cols];
}
