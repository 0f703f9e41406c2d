#include <math.h>

#include "core/error.h"
#include "core/params.h"
#include "net/parameters.h"

static Value *twice_the_wheels(const Params *params)
{
    return value_number(2 * params_number(params, "car.wheels"));
}

static const ParamSpec SPECS[] = {
    {"car.wheels", .types = VALUE_NUMBER, .initial = "4", .least = 3, .most = 8, .flags = PARAM_WHOLE},
    {"car.length_m", .types = VALUE_NUMBER, .least = 0, .most = 20, .derive = twice_the_wheels},
    {"car.fuel", .types = VALUE_TEXT, .initial = "petrol", .choices = "petrol diesel none"},
    {"car.tank_l", .types = VALUE_NUMBER, .choices = "37.5 50", .needs = {"car.fuel", "petrol diesel"}},
    {"road.wet", .types = VALUE_BOOLEAN, .initial = "false"},
    {NULL},
};

static gboolean set(Params *params, const char *key, const char *typed, GError **error)
{
    g_autoptr(Value) value = value_parse(typed);
    return params_set(params, key, value, "study.lua:7", error);
}

static void assert_refused(const char *key, const char *typed, const char *piece)
{
    g_autoptr(Params) params = params_new(SPECS);
    g_autoptr(GError) error = NULL;
    g_assert_false(set(params, key, typed, &error));
    g_assert_error(error, NTISIM_ERROR, NTISIM_ERROR_INPUT);
    g_assert_true(g_str_has_prefix(error->message, "study.lua:7: "));
    g_assert_nonnull(g_strrstr(error->message, piece));
    g_assert_cmpint(params_int(params, "car.wheels"), ==, 4);
}

static void test_defaults_follow_until_set(void)
{
    g_autoptr(Params) params = params_new(SPECS);
    g_assert_null(params_get(params, "car.tank_l"));
    g_assert_false(params_is_set(params, "car.wheels"));
    g_assert_cmpint(params_int(params, "car.length_m"), ==, 8);
    g_assert_true(set(params, "car.wheels", "8", NULL));
    g_assert_cmpint(params_int(params, "car.length_m"), ==, 16);
    g_assert_true(set(params, "car.length_m", "0", NULL));
    g_assert_cmpint(params_int(params, "car.length_m"), ==, 0);
    g_assert_cmpstr(params_origin(params, "car.wheels"), ==, "study.lua:7");
}

static void test_copy_is_independent(void)
{
    g_autoptr(Params) params = params_new(SPECS);
    g_assert_true(set(params, "car.fuel", "diesel", NULL));
    g_autoptr(Params) copy = params_copy(params);
    g_assert_true(set(params, "car.fuel", "none", NULL));
    g_assert_cmpint(params_choice(copy, "car.fuel"), ==, 1);
    g_assert_cmpint(params_choice(params, "car.fuel"), ==, 2);
    g_assert_true(params_applies(copy, &SPECS[3]));
    g_assert_false(params_applies(params, &SPECS[3]));
}

static void test_wrong_values(void)
{
    static const char *const wrong_counts[] = {"2", "9", "4.5", "nan", "inf", "four", "true"};
    for (size_t i = 0; i < G_N_ELEMENTS(wrong_counts); i++)
        assert_refused("car.wheels", wrong_counts[i], "a whole number from 3 to 8");
    assert_refused("car.fuel", "pet", "petrol, diesel");
    assert_refused("car.fuel", "petrol diesel", "petrol, diesel");
    assert_refused("car.tank_l", "37", "37.5");
    assert_refused("road.wet", "1", "true or false");
}

static void test_nearest_key(void)
{
    assert_refused("car.weels", "4", "'car.wheels'");
    assert_refused("car.length", "4", "'car.length_m'");
    assert_refused("car.wet", "true", "'road.wet'");
}

static void test_combination_names_its_origin(void)
{
    g_autoptr(Params) params = params_new(SPECS);
    g_autoptr(GError) error = NULL;
    g_assert_true(set(params, "road.wet", "true", NULL));
    g_assert_false(params_refuse(params, "car.wheels road.wet", &error, "too %s", "slippery"));
    g_assert_cmpstr(error->message, ==, "study.lua:7: too slippery (car.wheels = 4 by default; road.wet = true)");
}

static void test_network_parameters_are_consistent(void)
{
    g_autoptr(Params) params = params_new(parameters());
    for (const ParamSpec *spec = parameters(); spec->key; spec++) {
        g_autoptr(Value) value = params_get(params, spec->key);
        g_assert_true(params_find(params, spec->key, NULL) == spec);
        g_assert_nonnull(spec->help);
        g_assert_true(!value || params_set(params, spec->key, value, NULL, NULL));
        g_assert_true(!spec->needs.key || params_find(params, spec->needs.key, NULL));
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/params/defaults-follow-until-set", test_defaults_follow_until_set);
    g_test_add_func("/params/copy-is-independent", test_copy_is_independent);
    g_test_add_func("/params/wrong-values", test_wrong_values);
    g_test_add_func("/params/nearest-key", test_nearest_key);
    g_test_add_func("/params/combination-names-its-origin", test_combination_names_its_origin);
    g_test_add_func("/params/network-parameters-are-consistent", test_network_parameters_are_consistent);
    return g_test_run();
}
