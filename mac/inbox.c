#include "mac/inbox.h"

void inbox_post(Inbox *inbox, Letter letter)
{
    if (inbox->count == inbox->capacity) {
        inbox->capacity = MAX(2 * inbox->capacity, 8);
        inbox->letters = g_renew(Letter, inbox->letters, inbox->capacity);
    }
    int at = inbox->count++;
    for (; at > 0 && inbox->letters[at - 1].arrival > letter.arrival; at--)
        inbox->letters[at] = inbox->letters[at - 1];
    inbox->letters[at] = letter;
}

void inbox_read(Inbox *inbox, Time now, struct User *user)
{
    int arrived = 0;
    for (; arrived < inbox->count && inbox->letters[arrived].arrival <= now; arrived++)
        inbox->letters[arrived].read(user, &inbox->letters[arrived]);
    inbox->count -= arrived;
    for (int i = 0; arrived > 0 && i < inbox->count; i++)
        inbox->letters[i] = inbox->letters[arrived + i];
}

void inbox_clear(Inbox *inbox)
{
    g_free(inbox->letters);
    *inbox = (Inbox){0};
}
