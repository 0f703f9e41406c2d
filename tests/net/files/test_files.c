#include <string.h>
#include <zlib.h>

#include "core/units.h"
#include "net/files/measured_pattern.h"
#include "net/files/movements.h"
#include "net/files/sites.h"
#include "tests/numeric.h"

static Text *text_of(const char *chars)
{
    return text_decode("file", chars, strlen(chars), SITES_MAX_BYTES, NULL);
}

/* A way of `length_m` over a sphere, seen from above its start. */
static double projected_m(double length_m)
{
    const double radius_m = 6371e3;
    return radius_m * sin(length_m / radius_m);
}

static void test_geodesics(void)
{
    /* Flinders Peak to Buninyong, the worked example of Vincenty's formulae in the GDA technical manual. */
    Place peak = {-(37 + 57 / 60.0 + 3.72030 / 3600), 144 + 25 / 60.0 + 29.52440 / 3600};
    Place town = {-(37 + 39 / 60.0 + 10.15610 / 3600), 143 + 55 / 60.0 + 35.38390 / 3600};
    PlaneOffset offset = place_offset(peak, town);
    assert_near(hypot(offset.east_m, offset.north_m), projected_m(54972.271), 0.01);
    assert_near(360 + to_degrees(atan2(offset.east_m, offset.north_m)), 306 + 52 / 60.0 + 5.37 / 3600, 1e-5);
    /* A degree along the equator, across the date line, and the first degree of a meridian. */
    assert_near(place_offset((Place){0, 179.5}, (Place){0, -179.5}).east_m, projected_m(111319.491), 0.02);
    assert_near(place_offset((Place){0, 20}, (Place){1, 20}).north_m, projected_m(110574.389), 0.1);
    Place centre = place_centre((Place[]){{10, 179}, {-10, -177}}, 2);
    assert_near(centre.latitude_deg, 0, 1e-9);
    assert_near(centre.longitude_deg, -179, 1e-9);
}

static void test_encodings(void)
{
    g_autoptr(Text) mixed = text_of("caf\xc3\xa9\r\n\x80 \x93na\xefve\x94\r\x1a");
    g_assert_cmpstr(mixed->chars, ==, "café\n€ “naïve”\n");
    g_assert_cmpint(mixed->legacy_line, ==, 2);
    const char pair[] = "\xff\xfe\x3d\xd8\xe1\xdc";
    g_autoptr(Text) wide = text_decode("file", pair, 6, MIB, NULL);
    g_assert_cmpstr(wide->chars, ==, "\U0001f4e1");
    g_assert_null(text_decode("file", pair, 4, MIB, NULL));
}

static void test_size_limits(void)
{
    g_autofree char *plain = g_strnfill(MIB, 'a');
    Bytef packed[4096];
    z_stream stream = {.next_in = (Bytef *)plain, .avail_in = MIB, .next_out = packed, .avail_out = sizeof packed};
    deflateInit2(&stream, Z_BEST_COMPRESSION, Z_DEFLATED, MAX_WBITS + 16, 8, Z_DEFAULT_STRATEGY);
    g_assert_cmpint(deflate(&stream, Z_FINISH), ==, Z_STREAM_END);
    deflateEnd(&stream);
    g_autoptr(Text) whole = text_decode("file", packed, stream.total_out, MIB, NULL);
    g_assert_true(g_str_equal(whole->chars, plain));
    g_autoptr(GError) error = NULL;
    g_assert_null(text_decode("file", packed, stream.total_out, MIB - 1, &error));
    g_assert_nonnull(strstr(error->message, "unpacks to more than the limit"));
    g_assert_null(text_decode("file", plain, MIB, MIB - 1, NULL));
}

static void test_row_limit(void)
{
    g_autoptr(GString) chars = g_string_new("x,y\n");
    for (int i = 0; i <= SITES_MAX_CELLS; i++)
        g_string_append_printf(chars, "%d,0\n", i);
    g_autoptr(Text) text = text_of(chars->str);
    g_autoptr(GError) error = NULL;
    g_assert_null(site_list_parse(text, NULL, &error));
    g_assert_true(g_str_has_prefix(error->message, "file:200002: too many rows"));
}

static void test_values_keep_their_objects(void)
{
    g_autoptr(Text) csv = text_of("x,y,name\n3,4,a\n");
    g_autoptr(Text) msi = text_of("GAIN 5 dBi\nHORIZONTAL 1\n0 0\nVERTICAL 1\n0 0\n");
    g_autoptr(Text) tcl = text_of("$node_(2) set X_ 6\n$node_(2) set Y_ 7\n");
    SiteList *list = site_list_parse(csv, NULL, NULL);
    MeasuredPattern *pattern = measured_pattern_parse(msi, ANGLES_ANTICLOCKWISE, NULL);
    Movements *movements = movements_parse(tcl, NULL);
    g_autoptr(Value) of_list = site_list_value(list);
    g_autoptr(Value) of_pattern = measured_pattern_value(pattern);
    g_autoptr(Value) of_movements = movements_value(movements);
    site_list_unref(list);
    measured_pattern_unref(pattern);
    movements_unref(movements);
    g_assert_cmpstr(((SiteList *)of_list->object)->cells[0].name, ==, "a");
    g_assert_cmpstr(of_pattern->text, ==, "file (anticlockwise)");
    assert_near(measured_pattern_gain_dbi(of_pattern->object, 100, 20), 5, 1e-12);
    assert_near(movements_at(of_movements->object, 0, 1).y_m, 7, 1e-12);
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/files/geodesics", test_geodesics);
    g_test_add_func("/files/encodings", test_encodings);
    g_test_add_func("/files/size-limits", test_size_limits);
    g_test_add_func("/files/row-limit", test_row_limit);
    g_test_add_func("/files/values-keep-their-objects", test_values_keep_their_objects);
    return g_test_run();
}
