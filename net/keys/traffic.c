/* The keys of traffic. */
#include "net/traffic.h"
#include "net/keys/keys.h"

#define OWN (PARAM_EACH_WAY | PARAM_NODE)
#define ONLY_WITH(kinds) .needs = {"traffic.kind", kinds}, NETWORK

static gboolean is_voip(const Params *params)
{
    return params_choice(params, "traffic.kind") == TRAFFIC_VOIP;
}

static Value *default_packet_bytes(const Params *params)
{
    return is_voip(params) ? value_number(40) : NULL;
}

static Value *default_budget(const Params *params)
{
    return is_voip(params) ? value_number(50) : NULL;
}

static Value *default_retransmit(const Params *params)
{
    return value_boolean(traffic_has_files(params_choice(params, "traffic.kind")));
}

const ParamSpec TRAFFIC_KEYS[] = {
    {"traffic.kind", .types = VALUE_TEXT | VALUE_FUNCTION, .choices = TRAFFIC_NAMES, .flags = OWN | PARAM_FIXED,
     .initial = "full-buffer", NETWORK, .help = "What each UE is sent"},
    {"traffic.rate_mbps", NUMBER(0, 1e5), .flags = OWN | PARAM_INSISTS, .initial = "1", ONLY_WITH("cbr"),
     .help = "Constant rate offered to each UE"},
    {"traffic.packet_bytes", NUMBER(1, 1e9), .flags = OWN | PARAM_WHOLE | PARAM_INSISTS, .derive = default_packet_bytes,
     ONLY_WITH("cbr voip"), .help = "Size of a packet; by default 40 in voip, and in cbr what each subframe brings"},
    {"traffic.file_bytes", NUMBER(1, 1e12), .flags = OWN | PARAM_WHOLE | PARAM_INSISTS, .initial = "500000",
     ONLY_WITH("ftp1 ftp2 ftp3"), .help = "Size of a file"},
    {"traffic.arrivals_per_s", NUMBER(0, 1e4), .flags = OWN | PARAM_INSISTS, .initial = "1", ONLY_WITH("ftp1 ftp3"),
     .help = "Mean rate of files: in ftp1 for each cell of the layout, and in ftp3 for each UE"},
    {"traffic.reading_s", NUMBER(0, 1e6), .flags = OWN | PARAM_INSISTS, .initial = "5", ONLY_WITH("ftp2"),
     .help = "Mean time from the end of one file to the next"},
    {"traffic.activity", NUMBER(0, 1), .flags = OWN | PARAM_INSISTS, .initial = "0.5", ONLY_WITH("voip"),
     .help = "Share of the time that a speaker talks"},
    {"traffic.delay_budget_ms", NUMBER(1, 1e9), .flags = OWN, .derive = default_budget,
     ONLY_WITH("cbr none ftp1 ftp2 ftp3 voip function"),
     .help = "What cannot arrive within this is dropped; by default 50 in voip, and otherwise there is no limit"},
    {"traffic.retransmit", SWITCH, .flags = OWN, .derive = default_retransmit, NETWORK,
     .help = "Whether data that HARQ gives up on is sent again; by default files are"},
    {"ue.idle_ms", NUMBER(0, 1e9), .flags = PARAM_NODE, .initial = "100", NETWORK,
     .help = "A UE that has had no data for this long sends no reports or soundings until it has some"},
    {"trace.transfers", SWITCH, .initial = "true", NETWORK, .help = "Store every file and packet in transfers"},
    {NULL},
};
