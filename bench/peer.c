#include "bench/peer.h"

#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

double fr_calibrate(void)
{
    /* NOLINTNEXTLINE(cert-env33-c): the command is a constant */
    FILE *pipe = popen("openssl speed -mr -seconds 1 -bytes 16384 sha512 2>/dev/null", "re");
    double speed = 0;
    for (char line[256]; pipe && fgets(line, sizeof line, pipe);)
        if (!strncmp(line, "+F:", 3))
            speed = strtod(strrchr(line, ':') + 1, NULL) / 1e6;
    if (pipe)
        pclose(pipe);
    return speed;
}

double fr_report_peer(const fr_bench *bench, const char *label, const fr_peer_record *record, double before)
{
    const double speed = fmax(before, fr_calibrate());
    fr_figure figure = {
        .value = record->seconds, .unit = "s", .origin = speed > 0 ? "recorded and scaled" : "recorded"};
    fr_format(figure.note, sizeof figure.note, "%s; ", record->reached);
    if (speed > 0) {
        figure.value *= record->calibration / speed;
        fr_append(figure.note, sizeof figure.note, "recorded as %g s, scaled by SHA-512 at %.0f MB/s here against %.0f",
                  record->seconds, speed, record->calibration);
    } else {
        fr_append(figure.note, sizeof figure.note, "recorded; not scaled, for want of openssl");
    }
    fr_bench_report(bench, figure, "%s.gkeyll", label);
    return figure.value;
}
