/**
 * Runs jobs concurrently and delivers their results in input order, each as soon as its turn has
 * come. Start at {@link dev.inturn.Jobs}.
 *
 * <pre>{@code
 * Jobs.atMost(16).map(urls, url -> fetch(url)).forEach(page -> index(page));
 * }</pre>
 *
 * <h2>Terms</h2>
 *
 * <p>A <em>job</em> is the work for one input, and a <em>run</em> is all the jobs that one call
 * starts. A <em>slot</em> is a place for one running job. A job's <em>turn</em> comes when
 * everything before it has been delivered. The <em>window</em> holds the inputs that have been read
 * and not yet delivered. A <em>permit</em> is a place in a {@link dev.inturn.Limiter}, which
 * several runs can share.
 *
 * <h2>Promises</h2>
 *
 * <p>By default a run gives the results and the exception that a serial loop would give. It keeps
 * to its slots and its window, and its jobs have ended when its call returns. The page
 * docs/promises.md of the manual has every promise with its limits, and says which thread runs
 * what.
 *
 * <h2>Memory consistency</h2>
 *
 * <p>What a thread did before it handed over an input or a task happens-before the job. The job
 * happens-before the delivery of its result and the next job with its key, and all of that
 * happens-before the terminal call or {@code join} returns.
 */
@org.jspecify.annotations.NullMarked
package dev.inturn;
