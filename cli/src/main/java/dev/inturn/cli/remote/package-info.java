/**
 * Jobs on other hosts. Each host has one ssh connection, to a small Perl program, agent.pl, which
 * starts all of that host's jobs and carries their streams and signals.
 *
 * <p>A session per job, even on a shared connection, would start a login shell each time, stop at
 * sshd's limit of ten sessions, confuse a job's status 255 with ssh's, and leave jobs running when
 * the connection is lost. The agent ends its jobs when its input ends.
 */
@NullMarked
package dev.inturn.cli.remote;

import org.jspecify.annotations.NullMarked;
