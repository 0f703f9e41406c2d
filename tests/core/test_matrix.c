#include "tests/numeric.h"

static void test_product_and_adjoint(void)
{
    g_autoptr(Matrix) a = matrix_from(2, 3, (double complex[]){1, I, 2, 0, 1 - I, 3});
    g_autoptr(Matrix) gram = times_adjoint(a, a);
    g_autoptr(Matrix) expected = matrix_from(2, 2, (double complex[]){6, 5 + I, 5 - I, 11});
    assert_matrix_near(gram, expected, 1e-14);
    assert_near(matrix_energy(a), 17, 1e-14);
}

static void test_inverse(void)
{
    Random random = seeded(1);
    for (int n = 1; n <= 8; n++) {
        g_autoptr(Matrix) factor = draw_matrix(&random, n, n + 2);
        g_autoptr(Matrix) positive = times_adjoint(factor, factor);
        g_autoptr(Matrix) inverse = matrix_inverse(positive);
        g_autoptr(Matrix) product = matrix_product(positive, inverse);
        g_autoptr(Matrix) identity = matrix_identity(n, 1);
        assert_matrix_near(product, identity, 1e-11);
    }
}

/* From four rows up the matrix is singular. */
static void test_root(void)
{
    Random random = seeded(2);
    for (int n = 1; n <= 8; n++) {
        g_autoptr(Matrix) factor = draw_matrix(&random, n, 3);
        g_autoptr(Matrix) positive = times_adjoint(factor, factor);
        g_autoptr(Matrix) root = matrix_root(positive);
        g_autoptr(Matrix) square = matrix_product(root, root);
        g_autoptr(Matrix) adjoint = matrix_adjoint(root);
        assert_matrix_near(square, positive, 1e-11);
        assert_matrix_near(adjoint, root, 1e-11);
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/matrix/product-and-adjoint", test_product_and_adjoint);
    g_test_add_func("/matrix/inverse", test_inverse);
    g_test_add_func("/matrix/root", test_root);
    return g_test_run();
}
