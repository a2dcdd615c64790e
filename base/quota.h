/* quota.h: the processor time that control groups allow, as in a container or a batch job. */
#ifndef COGRAD_QUOTA_H
#define COGRAD_QUOTA_H

/* The tightest quota on a process, by its own group or one above it, in cores and rounded up; INT_MAX for
 * none. `membership` is a file like /proc/self/cgroup, and `mounts` a folder like /sys/fs/cgroup. */
int cograd_quota_cores(const char *membership, const char *mounts);

#endif
