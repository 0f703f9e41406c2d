#include <stdatomic.h>

#include "core/memo.h"
#include "core/team.h"

enum { MOST_ITEMS = 200, MEMBERS = 4, KEYS = 3000 };

typedef struct {
    int times[MOST_ITEMS];
    atomic_int busy[MEMBERS];
} Ledger;

static void count(void *data, int item, int member)
{
    Ledger *ledger = data;
    g_assert_cmpint(member, <, MEMBERS);
    g_assert_cmpint(ledger->busy[member]++, ==, 0);
    ledger->times[item]++;
    ledger->busy[member]--;
}

/* Now and then the pause is long enough for the members to fall asleep. */
static void test_each_item_once(void)
{
    for (int size = 1; size <= MEMBERS; size++) {
        g_autoptr(Team) team = team_new(size);
        for (int step = 0; step < 600; step++) {
            Ledger ledger = {0};
            int items = step * 7 % MOST_ITEMS;
            team_run(team, items, count, &ledger);
            for (int item = 0; item < MOST_ITEMS; item++)
                g_assert_cmpint(ledger.times[item], ==, item < items);
            if (step % 100 == 0)
                g_usleep(2000);
        }
    }
}

static void meet(void *data, int item G_GNUC_UNUSED, int member)
{
    atomic_int *members = data;
    *members |= 1 << member;
    while (*members != 3)
        g_thread_yield();
}

/* No item ends until both members hold one. */
static void test_members_work_at_once(void)
{
    g_autoptr(Team) team = team_new(2);
    atomic_int members = 0;
    team_run(team, 20, meet, &members);
    g_assert_cmpint(members, ==, 3);
}

static void *square(const void *key, const void *data)
{
    int root = *(const int *)key;
    ++**(int *const *)data;
    return g_memdup2(&(int){root * root}, sizeof(int));
}

static void look_up_all(void *data, int item, int member G_GNUC_UNUSED)
{
    for (int i = 0; i < KEYS; i++) {
        int key = (i + 17 * item) % KEYS;
        g_assert_cmpint(*(const int *)memo_get(data, &key), ==, key * key);
    }
}

static void test_memo_makes_each_once(void)
{
    int made = 0, *counter = &made;
    g_autoptr(Memo) memo = memo_new(sizeof(int), square, &counter, g_free);
    g_autoptr(Team) team = team_new(MEMBERS);
    team_run(team, 40, look_up_all, memo);
    memo_limit(memo, KEYS);
    look_up_all(memo, 0, 0);
    g_assert_cmpint(made, ==, KEYS);
    memo_limit(memo, KEYS - 1);
    look_up_all(memo, 0, 0);
    g_assert_cmpint(made, ==, 2 * KEYS);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/team/each-item-once", test_each_item_once);
    g_test_add_func("/team/members-work-at-once", test_members_work_at_once);
    g_test_add_func("/team/memo-makes-each-once", test_memo_makes_each_once);
    return g_test_run();
}
