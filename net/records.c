#include "net/records.h"

#define COLUMNS(...) ((const TraceColumn[]){__VA_ARGS__, {NULL, FIELD_NULL}})
// clang-format off
#define INTEGER(name) {name, FIELD_INTEGER}
#define REAL(name) {name, FIELD_REAL}
#define TEXT(name) {name, FIELD_TEXT}
#define BOOLEAN(name) {name, FIELD_BOOLEAN}
// clang-format on

const TracePoint TRACE_POINTS[] = {
    [TRACE_TB] = {"tb", "tb_trace", "trace.tb",
                  COLUMNS(REAL("time_s"), TEXT("direction"), INTEGER("cell"), INTEGER("ue"), INTEGER("harq_process"),
                          INTEGER("codeword"), INTEGER("transmission"), TEXT("scheme"), REAL("rank"), INTEGER("mcs"),
                          INTEGER("prbs"), INTEGER("tbs"), REAL("sinr_db"), BOOLEAN("decoded"), INTEGER("qm"),
                          INTEGER("coded_bits"), INTEGER("rv"), BOOLEAN("overridden"), INTEGER("partners"),
                          INTEGER("tpmi"), INTEGER("sent_from"), BOOLEAN("assignment_lost"), INTEGER("first_prb"),
                          INTEGER("clusters"), REAL("tx_power_dbm"))},
    [TRACE_CSI] = {"csi", "csi_trace", "trace.csi",
                   COLUMNS(REAL("time_s"), TEXT("direction"), INTEGER("cell"), INTEGER("ue"), REAL("arrival_s"),
                           TEXT("scheme"), REAL("rank"), INTEGER("cqi"), INTEGER("second_cqi"),
                           TEXT("open_loop_scheme"), INTEGER("open_loop_cqi"), TEXT("report"), TEXT("content"),
                           INTEGER("subband"), INTEGER("bits"), TEXT("payload"), BOOLEAN("lost"))},
    [TRACE_AUDIT] = {"audit", "audit", NULL,
                     COLUMNS(REAL("time_s"), TEXT("direction"), INTEGER("cell"), INTEGER("ue"), TEXT("scheme"),
                             INTEGER("codeword"), INTEGER("mcs"), INTEGER("prbs"), REAL("predicted_bler"),
                             BOOLEAN("decoded"))},
    [TRACE_RECORD] = {"record", "records", NULL, COLUMNS(REAL("time_s"), TEXT("name"), REAL("value"))},
    [TRACE_WARNING] = {"warning", NULL, NULL, COLUMNS(TEXT("kind"), TEXT("message"))},
    [TRACE_PROGRESS] = {"progress", NULL, NULL, COLUMNS(REAL("done"))},
    [TRACE_UE] = {"ue_result", "ue_results", NULL,
                  COLUMNS(TEXT("direction"), INTEGER("ue"), INTEGER("cell"), REAL("x_m"), REAL("y_m"),
                          REAL("speed_kmh"), REAL("coupling_loss_db"), REAL("geometry_db"), REAL("throughput_mbps"),
                          INTEGER("offered_bits"), INTEGER("delivered_bits"), INTEGER("dropped_bits"),
                          INTEGER("pending_bits"), REAL("feedback_bps"), REAL("tx_power_dbm"), REAL("max_tx_power_dbm"),
                          REAL("height_m"), BOOLEAN("indoor"), BOOLEAN("line_of_sight"))},
    [TRACE_CELL] = {"cell_result", "cell_results", NULL,
                    COLUMNS(TEXT("direction"), INTEGER("cell"), INTEGER("site"), REAL("x_m"), REAL("y_m"),
                            REAL("azimuth_deg"), INTEGER("ues"), REAL("throughput_mbps"), REAL("prb_use"),
                            REAL("iot_db"))},
    [TRACE_SCHEME] = {"scheme_result", "scheme_counts", NULL,
                      COLUMNS(TEXT("direction"), TEXT("scheme"), REAL("rank"), INTEGER("prbs"),
                              INTEGER("overridden_prbs"), INTEGER("shared_prbs"))},
    [TRACE_DROP] = {"drop_result", "drop_results", NULL,
                    COLUMNS(TEXT("direction"), REAL("measured_s"), REAL("bandwidth_mhz"), INTEGER("cells"),
                            REAL("cell_mbps"), REAL("cell_se"), INTEGER("first_blocks"), INTEGER("first_errors"),
                            INTEGER("ended_blocks"), INTEGER("lost_blocks"), INTEGER("available_prbs"),
                            INTEGER("used_prbs"), INTEGER("audited_blocks"), INTEGER("audited_errors"),
                            REAL("predicted_errors"))},
    [TRACE_LINK] = {"link_result", "link_results", NULL,
                    COLUMNS(TEXT("direction"), REAL("snr_db"), INTEGER("blocks"), INTEGER("block_errors"), REAL("bler"),
                            REAL("bler_ci95"), REAL("ber"), REAL("throughput_mbps"), REAL("throughput_fraction"),
                            REAL("residual_bler"), REAL("feedback_bps"))},
    [TRACE_THRESHOLD] = {"link_threshold", "link_thresholds", NULL,
                         COLUMNS(TEXT("direction"), TEXT("measure"), REAL("value"), REAL("snr_db"))},
    [TRACE_PAPR] = {"papr_result", "papr_results", NULL, COLUMNS(INTEGER("antenna"), REAL("papr_db"), REAL("ccdf"))},
    [TRACE_ENVELOPE] = {"papr_summary", "papr_summary", NULL,
                        COLUMNS(INTEGER("antenna"), INTEGER("symbols"), REAL("power"), REAL("cubic_metric_db"),
                                REAL("papr_p90_db"), REAL("papr_p99_db"), REAL("papr_p999_db"))},
    {NULL, NULL, NULL, NULL},
};
