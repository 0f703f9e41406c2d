#include <string.h>

#include "core/error.h"
#include "phy/abstract/awgn.h"
#include "phy/coding/block_encoder.h"
#include "phy/coding/rate_matching.h"

enum { NULL_BIT = -1 };

static char *digest_of(const uint8_t *bits, int count)
{
    uint8_t *bytes = g_malloc0((count + 7) / 8);
    for (int i = 0; i < count; i++)
        bytes[i / 8] |= bits[i] << (7 - i % 8);
    char *digest = g_compute_checksum_for_data(G_CHECKSUM_SHA256, bytes, (count + 7) / 8);
    g_free(bytes);
    return digest;
}

static void check_vector(BlockEncoder *encoder, const char *line)
{
    g_auto(GStrv) fields = g_strsplit(line, " ", -1);
    int numbers[5];
    for (int i = 0; i < 5; i++)
        numbers[i] = (int)g_ascii_strtoll(fields[i], NULL, 10);
    BlockFormat format = {numbers[0], numbers[1], numbers[2], numbers[3], .rv = numbers[4]};
    g_assert_true(block_format_check(&format, NULL));
    gsize length;
    g_autofree uint8_t *bytes = g_base64_decode(fields[6], &length);
    g_assert_cmpint(8 * length, ==, format.tbs);
    g_autofree uint8_t *payload = g_malloc(format.tbs);
    for (int i = 0; i < format.tbs; i++)
        payload[i] = bytes[i / 8] >> (7 - i % 8) & 1;
    g_autofree uint8_t *coded = g_malloc(format.coded_bits);
    g_autofree uint8_t *again = g_malloc(format.coded_bits);
    transport_block_encode(&format, payload, coded);
    g_autofree char *digest = digest_of(coded, format.coded_bits);
    g_assert_cmpstr(digest, ==, fields[5]);
    block_encoder_encode(encoder, &format, payload, again);
    g_assert_cmpmem(again, format.coded_bits, coded, format.coded_bits);
}

static void test_vectors(void)
{
    g_autofree char *text = NULL;
    const char *path = g_test_get_filename(G_TEST_DIST, "tests", "phy", "coding", "dlsch_vectors.txt", NULL);
    g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    g_autoptr(BlockEncoder) encoder = block_encoder_new();
    int vectors = 0;
    for (char **line = lines; *line; line++)
        if (g_ascii_isdigit(**line)) {
            check_vector(encoder, *line);
            vectors++;
        }
    g_assert_cmpint(vectors, ==, 29);
}

/* Long division by the generators as 5.1.1 writes them, at lengths that are not whole bytes too. */
static void test_crc(void)
{
    static const int powers[CRC_KINDS][14] = {{24, 23, 18, 17, 14, 11, 10, 7, 6, 5, 4, 3, 1, 0}, {24, 23, 6, 5, 1, 0}};
    static const int terms[CRC_KINDS] = {14, 6};
    Random random = random_stream((RandomKey){1, 0}, RANDOM_PAYLOAD, 0);
    for (int kind = 0; kind < CRC_KINDS; kind++)
        for (int count = 1; count <= 70; count++) {
            Crc crc;
            crc_init(&crc, kind);
            uint8_t bits[70 + CRC_BITS] = {0}, parity[CRC_BITS];
            awgn_random_bits(&random, bits, count);
            crc_write(crc_parity(&crc, bits, count), parity);
            for (int at = 0; at < count; at++)
                for (int term = bits[at] ? 0 : terms[kind]; term < terms[kind]; term++)
                    bits[at + CRC_BITS - powers[kind][term]] ^= 1;
            g_assert_cmpmem(parity, CRC_BITS, bits + count, CRC_BITS);
        }
}

static void test_interleavers_permute(void)
{
    int size = 0;
    for (int index = 0; index < QPP_SIZES; index++) {
        size = qpp_size_at_least(size + 1);
        g_assert_cmpint(qpp_index(size), ==, index);
        uint16_t source[QPP_MAX_SIZE];
        uint8_t seen[QPP_MAX_SIZE] = {0};
        qpp_fill(size, source);
        for (int i = 0; i < size; i++)
            g_assert_cmpint(seen[source[i]]++, ==, 0);
    }
    g_assert_cmpint(size, ==, QPP_MAX_SIZE);
}

/* By hand from 5.1.2: B = 6145, so C = 2 and B' = 6193; K+ = 3136, K- = 3072, C- = 1 and F = 15. */
static void test_segmentation(void)
{
    Segmentation split = segmentation_of(6121), expected = {2, 1, 3136, 3072, .filler = 15};
    g_assert_cmpmem(&split, sizeof split, &expected, sizeof expected);
    for (int tbs = 1; tbs < 200000; tbs += 1 + tbs / 300) {
        split = segmentation_of(tbs);
        int bits = 0;
        for (int index = 0; index < split.blocks; index++)
            bits += code_block_data_bits(segmentation_block(&split, index));
        g_assert_cmpint(bits, ==, tbs + CRC_BITS);
        g_assert_cmpint(split.filler, <, 64);
    }
}

/* The buffer w of 5.1.4.1.2 as the standard builds it, null bits and all. Returns the number of rows. */
static int literal_buffer(CodeBlock block, int *w)
{
    int d = block.size + 4, rows = (d + 31) / 32, cells = 32 * rows;
    for (int stream = 0; stream < 3; stream++)
        for (int k = 0; k < cells; k++) {
            int column = 0;
            for (int bit = 0; bit < 5; bit++)
                column |= (k / rows >> bit & 1) << (4 - bit);
            int bit = (column + 32 * (k % rows) + (stream == 2)) % cells - (cells - d);
            gboolean null = bit < 0 || (stream < 2 && bit < block.filler);
            w[stream ? cells + 2 * k + stream - 1 : k] = null ? NULL_BIT : stream * d + bit;
        }
    return rows;
}

static void check_rate_matching(CodeBlock block)
{
    static int w[3 * (QPP_MAX_SIZE + 32)];
    static uint16_t order[CODE_MAX_BITS];
    int rows = literal_buffer(block, w), cells = 96 * rows, length = code_block_buffer_bits(block);
    g_assert(length > 0);
    rate_matching_order(block, order);
    for (int rv = 0; rv < 4; rv++) {
        int k0 = rows * (2 * ((cells + 8 * rows - 1) / (8 * rows)) * rv + 2), start = rate_matching_start(block, rv);
        int sent = 0;
        for (int j = 0; j < cells; j++)
            if (w[(k0 + j) % cells] != NULL_BIT)
                g_assert_cmpint(order[(start + sent++) % length], ==, w[(k0 + j) % cells]);
        g_assert_cmpint(sent, ==, length);
    }
}

static void test_rate_matching(void)
{
    for (int size = QPP_MAX_SIZE; size >= QPP_MIN_SIZE; size = qpp_size_below(size)) {
        int most_filler = size - qpp_size_below(size) - 1;
        check_rate_matching((CodeBlock){.size = size});
        check_rate_matching((CodeBlock){.size = size, .filler = most_filler - size / 8 % most_filler});
    }
}

static void test_refusals(void)
{
    static const struct {
        BlockFormat format;
        const char *says;
    } cases[] = {
        {{0, 2, 1, 240, .rv = 0}, "payload has 0"},
        {{G_MAXINT, 2, 1, 240, .rv = 0}, "payload has"},
        {{16, 3, 1, 240, .rv = 0}, "qm is 3"},
        {{16, 0, 1, 240, .rv = 0}, "2, 4, 6, 8"},
        {{16, 2, 0, 240, .rv = 0}, "layers is 0"},
        {{16, 2, 5, 240, .rv = 0}, "1 to 4"},
        {{16, 2, 1, 240, .rv = 4}, "rv is 4"},
        {{16, 2, 1, 240, .rv = -1}, "rv is -1"},
        {{16, 2, 1, 0, .rv = 0}, "coded_bits is 0"},
        {{16, 6, 2, 246, .rv = 0}, "which is 12"},
        {{16, 2, 1, G_MAXINT - 1, .rv = 0}, "allowed are"},
        {{16, 8, 1, 240, .code = CODE_3GPP2}, "2, 3, 4, 6"},
        {{16, 2, 1, 240, 1, .code = CODE_3GPP2}, "rv is 1"},
        {{16, 2, 1, 240, .code = CODE_3GPP2, .sent_bits = -1}, "sent_bits is -1"},
        {{16, 3, 1, 240, .code = CODE_CTC}, "2, 4, 6"},
        {{16, 2, 1, 240, .code = CODE_CTC, .sent_bits = 240}, "802.16e code starts where rv says"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(cases); i++) {
        g_autoptr(GError) error = NULL;
        g_assert_false(block_format_check(&cases[i].format, &error));
        g_assert_error(error, NTISIM_ERROR, NTISIM_ERROR_INPUT);
        g_assert_nonnull(strstr(error->message, cases[i].says));
    }
}

int main(int argc, char **argv)
{
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/encoder/vectors", test_vectors);
    g_test_add_func("/encoder/crc", test_crc);
    g_test_add_func("/encoder/interleavers-permute", test_interleavers_permute);
    g_test_add_func("/encoder/segmentation", test_segmentation);
    g_test_add_func("/encoder/rate-matching", test_rate_matching);
    g_test_add_func("/encoder/refusals", test_refusals);
    return g_test_run();
}
