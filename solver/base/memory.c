#include "base/memory.h"

#include "base/files.h"
#include "base/text.h"

#include <malloc.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

/* Empty if the file is not there. */
static fr_path first_line(const char *path)
{
    fr_path line = {""};
    FILE *file = fopen(path, "re");
    if (file && !fgets(line.text, sizeof line.text, file))
        line.text[0] = 0;
    if (file)
        fclose(file);
    return line;
}

/* The number that a text starts with, times the unit; infinite if there is no positive one. */
static double limit_in(const char *text, double unit)
{
    const double number = text ? strtod(text, NULL) : 0;
    return number > 0 ? number * unit : INFINITY;
}

/* The least limit in the file `name` of a control group and of those above it. Destroys `group`. */
static double limit_up_from(const char *root, char *group, const char *name)
{
    double least = INFINITY;
    for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
        fr_path path;
        *end = 0;
        fr_format(path.text, sizeof path.text, "%s%s/%s", root, group, name);
        least = fmin(least, limit_in(first_line(path.text).text, 1));
    }
    return least;
}

/* Containers and Slurm set these, and the kernel kills a process that goes past them. */
static double group_limit(void)
{
    static const char old[] = ":memory:", unified[] = "0::";
    FILE *groups = fopen("/proc/self/cgroup", "re");
    if (!groups)
        return INFINITY;

    double least = INFINITY;
    fr_path line;
    while (fgets(line.text, sizeof line.text, groups)) {
        char *named = strstr(line.text, old);
        if (named)
            least = fmin(least, limit_up_from("/sys/fs/cgroup/memory", named + strlen(old), "memory.limit_in_bytes"));
        else if (!strncmp(line.text, unified, strlen(unified)))
            least = fmin(least, limit_up_from("/sys/fs/cgroup", line.text + strlen(unified), "memory.max"));
    }
    fclose(groups);
    return least;
}

double fr_memory_available(void)
{
    static const int resources[] = {RLIMIT_AS, RLIMIT_DATA};
    double least = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    for (int i = 0; i < FR_COUNT(resources); i++) {
        struct rlimit limit;
        if (getrlimit(resources[i], &limit) == 0)
            least = fmin(least, (double)limit.rlim_cur);
    }
    return fmin(fmin(least, group_limit()), limit_in(getenv("FLUXROPE_MEMORY"), 1e9));
}

double fr_memory_resident(void)
{
    const fr_path line = first_line("/proc/self/statm");
    const char *second = strchr(line.text, ' ');
    return second ? strtod(second, NULL) * (double)sysconf(_SC_PAGESIZE) : 0;
}

void fr_memory_trim(void)
{
#ifdef __GLIBC__
    malloc_trim(0);
#endif
}

void fr_memory_stay_lean(void)
{
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 1 << 20);
    mallopt(M_TRIM_THRESHOLD, 1 << 21);
#endif
}
