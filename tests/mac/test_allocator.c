#include "core/words.h"
#include "mac/allocator.h"
#include "tests/numeric.h"

/* 5 MHz: twelve groups of two PRBs, and one of one. */
enum { GROUPS = 13 };
static const float RISING[GROUPS] = {100, 200, 300, 400, 500, 600, 700, 800, 900, 1000, 1100, 1200, 1300};
static const float FLAT[GROUPS] = {450, 450, 450, 450, 450, 450, 450, 450, 450, 450, 450, 450, 450};
#define ALL mask_of_first(GROUPS)

static Request asking(const float prb_bits[], double average_bps, double waited_s)
{
    return (Request){
        .prb_bits = prb_bits, .usable = ALL, .queued_bits = INFINITY, .average_bps = average_bps, .waited_s = waited_s};
}

static Request again(int prbs, Time due)
{
    Request request = asking(RISING, 1e9, 0);
    request.again_prbs = prbs;
    request.again_groups = mask_of_first(prbs / 2) | (prbs % 2 ? BIT(GROUPS - 1) : 0);
    request.due = due;
    return request;
}

static void run(const char *policy, Request requests[], int count)
{
    Air air = air_lte_downlink(5, 3, 6);
    allocate(&air, policy_at(words_index(POLICY_NAMES, policy)), requests, count, NULL);
}

static void assert_split(const char *policy, Mask flat_ue_gets)
{
    Request requests[] = {asking(RISING, 2e6, 0.005), asking(FLAT, 1.05e6, 0.001)};
    run(policy, requests, 2);
    g_assert_cmphex(requests[1].granted, ==, flat_ue_gets);
    g_assert_cmphex(requests[0].granted, ==, ALL & ~flat_ue_gets);
}

static void test_policies(void)
{
    assert_split("max-rate", mask_of_first(4)); /* up to 450 bits */
    assert_split("pf", mask_of_first(8));       /* up to 450 * 2 / 1.05 */
    assert_split("rr", 0);
    assert_split("equal-rate", ALL);
}

static void test_tie_goes_to_longest_wait(void)
{
    Request requests[] = {asking(FLAT, 1, 0.001), asking(FLAT, 1, 0.003), asking(FLAT, 1, 0.002)};
    run("max-rate", requests, 3);
    g_assert_cmphex(requests[1].granted, ==, ALL);
}

static void test_short_queue_leaves_the_rest(void)
{
    Request requests[] = {asking(FLAT, 1, 2), asking(FLAT, 1, 1)};
    requests[0].queued_bits = 2 * 900 + 1;
    requests[1].usable = ALL & ~BIT(5);
    run("rr", requests, 2);
    g_assert_cmpint(mask_count(requests[0].granted), ==, 3);
    g_assert_cmphex(requests[0].granted | requests[1].granted, ==, ALL & ~BIT(5));
}

static void test_retransmissions_first(void)
{
    Request requests[] = {asking(FLAT, 1, 9), again(4, 2), again(3, 1), again(1, 3)};
    run("pf", requests, 4);
    g_assert_cmphex(requests[2].granted, ==, BIT(12) | BIT(11));
    g_assert_cmphex(requests[1].granted, ==, BIT(10) | BIT(9));
    g_assert_cmphex(requests[3].granted, ==, 0);
    g_assert_cmphex(requests[0].granted, ==, mask_of_first(9));
}

static void test_no_group_twice(void)
{
    enum { UES = 6 };
    static const char *const policies[] = {"pf", "rr", "max-rate", "equal-rate"};
    Random random = seeded(1);
    for (int trial = 0; trial < 4000; trial++) {
        Request requests[UES], asked[UES];
        for (int i = 0; i < UES; i++) {
            asked[i] = draw_between(&random, 0, 2) ? asking(i % 2 ? FLAT : RISING, 1 + i, random_uniform(&random))
                                                   : again(draw_between(&random, 1, 25), i % 3);
            asked[i].usable &= random_bits(&random);
            asked[i].queued_bits = draw_between(&random, 1, 9000);
            requests[i] = asked[i];
        }
        run(policies[trial % 4], requests, UES);
        Mask taken = 0;
        for (int i = 0; i < UES; i++) {
            Mask granted = requests[i].granted;
            g_assert_cmphex(granted & (taken | ~ALL), ==, 0);
            taken |= granted;
            if (asked[i].again_prbs == 0)
                g_assert_cmphex(granted & ~asked[i].usable, ==, 0);
            else if (granted)
                g_assert_cmpint(2 * mask_count(granted) - mask_count(granted & BIT(12)), ==, asked[i].again_prbs);
        }
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/allocator/policies", test_policies);
    g_test_add_func("/allocator/tie-goes-to-longest-wait", test_tie_goes_to_longest_wait);
    g_test_add_func("/allocator/short-queue-leaves-the-rest", test_short_queue_leaves_the_rest);
    g_test_add_func("/allocator/retransmissions-first", test_retransmissions_first);
    g_test_add_func("/allocator/no-group-twice", test_no_group_twice);
    return g_test_run();
}
