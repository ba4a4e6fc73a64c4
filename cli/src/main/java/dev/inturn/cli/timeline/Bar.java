package dev.inturn.cli.timeline;

import dev.inturn.cli.job.JobEnd;

/** One job in the picture. Times are in microseconds from the start of the run. */
record Bar(
    long sequence, String label, int slot, long start, long end, long delivered, JobEnd ending) {}
