#include "cli/progress.h"

#include "cli/diagnostics.h"
#include "run/system.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

/* A terminal's line is rewritten in place. A log gets a line for each percent, but not too often;
 * and in a slow run, one for each tenth of a percent. */
#define SLOW_LOG_SECONDS 600.0
#define TERMINAL_SECONDS 0.2
#define LOG_SECONDS 1.0

#define YEAR_SECONDS (365.25 * 86400)

#define LABEL_SIZE 128

static struct {
    bool enabled, asked, terminal;
    double total, first_done, started, due, percent;
    char label[LABEL_SIZE];
} progress;

void progress_enable(bool asked)
{
    progress.enabled = true;
    progress.asked = asked;
    progress.terminal = isatty(STDERR_FILENO);
    progress.total = -1;
}

void progress_stage(const char *label)
{
    snprintf(progress.label, sizeof progress.label, "%s", label);
    progress.total = -1;
}

const char *duration_text(char *buffer, double seconds)
{
    seconds = ceil(seconds);
    if (seconds < 60)
        snprintf(buffer, DURATION_SIZE, "%.0fs", seconds);
    else if (seconds < 3600)
        snprintf(buffer, DURATION_SIZE, "%.0fm%02.0fs", floor(seconds / 60), fmod(seconds, 60));
    else if (seconds < 86400)
        snprintf(buffer, DURATION_SIZE, "%.0fh%02.0fm", floor(seconds / 3600),
                 floor(fmod(seconds, 3600) / 60));
    else if (seconds < 10 * YEAR_SECONDS)
        snprintf(buffer, DURATION_SIZE, "%.0fd%02.0fh", floor(seconds / 86400),
                 floor(fmod(seconds, 86400) / 3600));
    else
        snprintf(buffer, DURATION_SIZE, "%.3g years", seconds / YEAR_SECONDS);
    return buffer;
}

void progress_update(double done, double total)
{
    if (!progress.enabled)
        return;
    double now = wall_seconds(), interval = progress.terminal ? TERMINAL_SECONDS : LOG_SECONDS;
    if (total != progress.total) {
        progress.total = total;
        progress.first_done = done;
        progress.started = now;
        progress.due = now + (progress.asked ? interval : 1);
        progress.percent = -1;
    }
    double percent = done < total ? floor(1000 * done / total) / 10 : 100;
    bool slow = now > progress.due + SLOW_LOG_SECONDS;
    if (percent == 100 && progress.terminal) {
        clear_status();
        return;
    }
    if ((percent < 100 && (now < progress.due || done <= progress.first_done)) ||
        (!progress.terminal &&
         (slow ? percent == progress.percent : floor(percent) == floor(progress.percent))))
        return;
    double left = percent < 100
                      ? (now - progress.started) * (total - done) / (done - progress.first_done)
                      : 0;
    char text[LABEL_SIZE + DURATION_SIZE + 16];
    snprintf(text, sizeof text, "%s%.*f%%, %s left", progress.label, percent < 100, percent,
             DURATION(left));
    if (progress.terminal)
        show_status(text);
    else
        inform("%s", text);
    progress.due = now + interval;
    progress.percent = percent;
}
