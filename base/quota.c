#include "base/quota.h"

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The whole number at a place, counted from 0, in a file's first line. 0 for "max" or anything else. */
static long number_in(const char *folder, const char *name, int place)
{
    char path[PATH_MAX + 32], line[64];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (!file)
        return 0;
    char *next = fgets(line, sizeof line, file);
    fclose(file);
    long number = 0;
    for (int k = 0; next && k <= place; k++)
        number = strtol(next, &next, 10);
    return number;
}

static long quota_of_group(const char *folder, bool unified)
{
    long time = number_in(folder, unified ? "cpu.max" : "cpu.cfs_quota_us", 0);
    long period = time > 0 ? number_in(folder, unified ? "cpu.max" : "cpu.cfs_period_us", unified) : 0;
    return period > 0 ? (time - 1) / period + 1 : INT_MAX;
}

/* A container has its own group at the top of the mount, but may be told the host's path to it. So leading
 * folders are dropped until the rest exists. */
static long quota_along(const char *mounts, const char *group, bool unified)
{
    const char *controller = unified ? "" : "/cpu";
    char folder[PATH_MAX];
    for (;; group = strchrnul(group + 1, '/')) {
        snprintf(folder, sizeof folder, "%s%s%s", mounts, controller, strcmp(group, "/") ? group : "");
        if (!*group || !access(folder, F_OK))
            break;
    }
    long least = INT_MAX;
    const char *top = folder + strlen(mounts) + strlen(controller);
    for (char *end = strchr(folder, '\0'); end && end >= top; end = strrchr(folder, '/')) {
        *end = '\0';
        long cores = quota_of_group(folder, unified);
        least = cores < least ? cores : least;
    }
    return least;
}

static bool lists_cpu(char *controllers)
{
    for (const char *name; (name = strsep(&controllers, ","));)
        if (!strcmp(name, "cpu"))
            return true;
    return false;
}

/* A line is NUMBER:CONTROLLERS:PATH, and version 2 names no controllers. */
int cograd_quota_cores(const char *membership, const char *mounts)
{
    FILE *file = fopen(membership, "re");
    long least = INT_MAX;
    for (char line[PATH_MAX]; file && fgets(line, sizeof line, file);) {
        char *group = line;
        line[strcspn(line, "\n")] = '\0';
        strsep(&group, ":");
        char *controllers = strsep(&group, ":");
        if (!group || *group != '/' || strstr(group, "/.."))
            continue;
        bool unified = !*controllers;
        long cores = unified || lists_cpu(controllers) ? quota_along(mounts, group, unified) : INT_MAX;
        least = cores < least ? cores : least;
    }
    if (file)
        fclose(file);
    return (int)least;
}
