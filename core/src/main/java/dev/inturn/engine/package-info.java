/**
 * The engine behind every entry point. It is not exported and not API.
 *
 * <h2>The algorithm</h2>
 *
 * <p>A run is a <em>reorder buffer</em>, as in a processor that executes out of order and retires
 * in order. The buffer is the {@code Window}, which holds the inputs that were taken and not yet
 * delivered. Three roles meet in it:
 *
 * <ul>
 *   <li>One <b>producer</b> adds inputs while there is room. In a pull run it is a reader thread,
 *       or the consumer itself for inputs in memory. In a push run it is whoever submits.
 *   <li>Up to N <b>workers</b> each claim the oldest input that may start, call the job and publish
 *       the result. A worker is a thread that is reused, not a thread per job.
 *   <li>One <b>consumer</b> takes the results in turn and releases them, which makes room. It is
 *       the caller in a pull run, and a thread that exists while there is work in a sequencer. A
 *       task group has none: each worker releases its own job.
 * </ul>
 *
 * <p>A <em>plain</em> job takes no lock on this way and allocates nothing. A job with a key, a
 * stage or a context gets an {@code Entry} when it is added. One with a limiter, a time-out, a
 * retry or a listener gets it from its worker, so that only the input and the result move between
 * cores. Each try at an entry is an {@code Attempt}. All jobs share one window, one pool and one
 * way to cancel.
 *
 * <h2>The packages</h2>
 *
 * <p>Each package uses only those before it, which {@code LayersTest} checks:
 *
 * <pre>
 * base, limit, config, queue, scope, state, events, run, push and pull, text and spool, output
 * </pre>
 *
 * <p>{@code Engine} puts the parts of a run together and hands each what it uses. To follow a job,
 * read {@code Window}, {@code Worker}, {@code AttemptRunner} and {@code Finisher}, in that order.
 *
 * <h2>States</h2>
 *
 * <p>Cancelling is one number in {@code RunState}: the last index that is still wanted. It only
 * falls. A job above it is never started, is interrupted if it runs, and is never delivered. So a
 * run only moves down this list:
 *
 * <ol>
 *   <li><b>Open:</b> the number is at its maximum.
 *   <li><b>Failing:</b> a failure has lowered it to its own index, and waits for its turn. Earlier
 *       jobs go on, so the consumer meets the failure before any job that will not finish.
 *   <li><b>Ended:</b> it is -1, the cause is known, and everything has been told to stop.
 *   <li><b>Closed:</b> {@code ActiveTasks} is empty, and its threads have ended.
 * </ol>
 *
 * <p>A job is added, claimed, perhaps queued for permits, running, and finished. A failed attempt
 * can send it into a back-off, from which it is claimed again. A hedge's copy is claimed the same
 * way, and {@code Hedges} decides which of the two attempts finishes the job. A job that is still
 * wanted is then published and delivered. Any other has its result discarded.
 *
 * <h2>Six rules</h2>
 *
 * <p>Features meet safely because they all go through these rules. A new feature must not bring a
 * rule of its own for waiting, finishing or nesting.
 *
 * <ol>
 *   <li><b>One blocked state</b> ({@code BlockedScope}). Every wait that inturn causes enters it.
 *       It is counted, so any number of a job's threads can be in it. It reaches outward through
 *       the enclosing jobs, and it says what they lend and whether their time stops.
 *   <li><b>One order of finishing</b> ({@code Finisher}): judge, release the permits, run the
 *       hooks, publish, pass the key on.
 *   <li><b>Hooks hold nothing</b> ({@code Hooks}). They run in the carried context, under no lock,
 *       and with the permits released or ready to be lent. What they throw ends the run.
 *   <li><b>Permits are all or nothing</b> ({@code PermitSet}), and no job starves for it.
 *   <li><b>One test for being inside a run</b> ({@code Nesting}). It decides which waits could
 *       never end, and who may exceed a full window.
 *   <li><b>Ending a run allocates nothing</b> ({@code RunState}) until the caller is woken. That is
 *       why the engine waits with monitors and {@code LockSupport}, and lists with {@code Chain}.
 * </ol>
 *
 * <h2>Invariants</h2>
 *
 * <ul>
 *   <li>Released ≤ claimed ≤ added. Added less released is at most W, except for work that a run
 *       adds to itself, and for a list, which is copied ahead and held back by the window.
 *   <li>The slots in use, less those that are lent, are at most N. Only an earlier job can borrow a
 *       slot, and a borrower that blocks lends it again, so no wait for a slot is circular.
 *   <li>A thread waits for permits with a slot at most, and for a slot with no permit of that job.
 *   <li>A job that is interrupted takes back what it has lent without waiting. It may exceed a
 *       limit until it ends, but cancelling never depends on another job.
 *   <li>An interrupt of ours reaches only the job that it is meant for ({@code InterruptGate}).
 *   <li>Whatever runs for a run is a member of its {@code ActiveTasks}, and a member starts others
 *       only while it is one. The exception is a source's reader, which may have to be abandoned.
 *   <li>Every result is delivered or discarded, once.
 * </ul>
 *
 * <h2>Waking</h2>
 *
 * <p>Each sleeper announces itself with a volatile write, and then checks its condition again. Each
 * waker makes its change, then a fence, and then looks for a sleeper. So one of the two sees the
 * other. The pattern stands in {@code TurnSignal} for the consumer, {@code WorkerPool} for workers,
 * {@code RoomSignal} for the reader and {@code WaitSet} for the rest. Every wait allows a spurious
 * wake-up.
 *
 * <h2>Lock order</h2>
 *
 * <p>A thread that holds a lock takes only those that are further down:
 *
 * <ol>
 *   <li>Locks that stand for a role and are held around the user's code: a stream's reader, the
 *       discard hook, and an output group's two. A long wait for one enters the blocked state.
 *   <li>{@code Entrance} and {@code Batching}, which make their holder the producer, and the race
 *       between an attempt and its copy.
 *   <li>{@code Admission}, {@code AttemptScope}, {@code Barriers}, {@code WriteTurn} and {@code
 *       PausedWriters}.
 *   <li>{@code Permits}, {@code Slots}, {@code AttemptTimer} and {@code Errands}. No thread holds
 *       two {@code Permits}.
 *   <li>All others, under which nothing is taken.
 * </ol>
 *
 * <p>All but the first are monitors that are held briefly. No thread parks under one, so none pins
 * a virtual thread for long. The only user code under one is a key's {@code hashCode} and {@code
 * equals}, and an exception's {@code getCause}.
 *
 * <h2>What was rejected</h2>
 *
 * <ul>
 *   <li><b>A thread and a future per job</b> cost several times as much as a small job.
 *   <li><b>Handing out jobs in batches</b> strands ready jobs behind a slow one.
 *   <li><b>A ring of W cells</b> makes memory follow the limit rather than the use.
 *   <li><b>Reading a blocking source on the caller's thread</b> holds results back while the source
 *       is silent.
 *   <li><b>Lending a slot to fresh inputs</b> would fill the window with blocked threads, and
 *       lending it during a job's own nested run would let more than N jobs work.
 *   <li><b>Spinning or yielding</b> in a reader or a consumer made empty jobs slower. Only a worker
 *       lingers, for a list's consumer, and only a run with a worker per core yields.
 *   <li><b>One lock around all limiters</b> would make all-or-nothing simple, but would couple runs
 *       that share nothing.
 * </ul>
 */
@org.jspecify.annotations.NullMarked
package dev.inturn.engine;
