/**
 * Runs jobs side by side and hands their results over in input order, each as soon as its turn has
 * come. Start at {@link dev.inturn.Jobs}.
 *
 * <h2>Promises</h2>
 *
 * <p>N is the most jobs running at once. W, the window, is the most inputs taken and not yet
 * delivered.
 *
 * <ol>
 *   <li><b>Serial result.</b> By default the consumer sees what the serial loop would show: the
 *       same results, null included, in the same order; on a failure, the earlier results and then
 *       the exception of the earliest failed input. A failure cancels later jobs at once. A task
 *       group has no order, and throws the failure that is first in time.
 *   <li><b>Prompt.</b> A result or a failure is delivered once it and its predecessors are ready,
 *       even while the source is silent. While results are streaming in, one may wait up to a
 *       millisecond for the next few.
 *   <li><b>No idle slot.</b> While fewer than N jobs run, the window has room and input is there, a
 *       job starts, whatever the oldest job or the consumer is doing.
 *   <li><b>Bounded.</b> Never more than N running or W taken. Delivered inputs and results are not
 *       kept, and memory follows use, not the limits.
 *   <li><b>Nothing left running.</b> However a run ends, its jobs are interrupted and waited for
 *       before the call returns. A source read that ignores interrupts is abandoned, on its daemon
 *       thread. The work behind a cancelled future or subscription is not waited for.
 *   <li><b>Your own exception.</b> What a job throws is thrown as it is, with a {@link
 *       dev.inturn.FailureTrace} and the other failures attached as suppressed exceptions. An
 *       {@code Error} ends the run under every policy. An interrupt aimed at one job never reaches
 *       another, or the caller.
 *   <li><b>No deadlock by composition.</b> Runs nest, share limiters and add work to themselves at
 *       any limit, 1 included. A run in a static initializer still deadlocks if its jobs use that
 *       class.
 *   <li><b>Bad settings fail where they are written</b>, with the setting's name and the value.
 * </ol>
 *
 * <h2>Visibility</h2>
 *
 * <p>What a thread did before it handed over an input or a task happens-before the job. The job
 * happens-before the delivery of its result and the next job with its key, and all of that
 * happens-before the terminal call or {@code join} returns.
 */
@org.jspecify.annotations.NullMarked
package dev.inturn;
