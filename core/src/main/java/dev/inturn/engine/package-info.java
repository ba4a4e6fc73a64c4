/**
 * The engine behind every entry point. It is not exported and not API.
 *
 * <h2>A job's way</h2>
 *
 * <p>The {@code Window} holds the inputs that were read and whose results are not yet delivered.
 * Jobs run in any order, and leave it in input order. Three roles meet in it:
 *
 * <ul>
 *   <li>One <b>producer</b> adds inputs while there is room. It is a reader thread, the consumer
 *       itself, or whoever submits to a sequencer or a group.
 *   <li>Up to N <b>workers</b> each get a job from the {@code Scheduler}, call it, and store the
 *       result. A worker is a thread that runs one job after another.
 *   <li>One <b>consumer</b> takes the results in turn, which makes room. It is the caller, or a
 *       sequencer's thread. A group has none, and each of its workers settles its own task.
 * </ul>
 *
 * <p>A <em>plain</em> job takes no lock on this way and allocates nothing. A job with a key, a
 * future, a context or a listener gets an {@code Entry} when it is added. One with a limiter, a
 * time-out or a retry gets it from its worker. Each try at an entry is an {@code Attempt}.
 *
 * <p>{@code Engine} puts the parts of a run together. To follow a job, read {@code Window}, {@code
 * Scheduler}, {@code Worker}, {@code AttemptRunner} and {@code Finisher}, in that order. A pipeline
 * has an engine for each stage, and each stage's reader is the consumer of the stage before it.
 *
 * <h2>States</h2>
 *
 * <p>Cancelling is one number in {@code RunState}: the last index that is still wanted. A job above
 * it is never started, is interrupted if it runs, and has its result discarded. It only falls:
 *
 * <ol>
 *   <li><b>Open:</b> the number is at its maximum.
 *   <li><b>Stopping:</b> a signal has lowered it to the last job that has started ({@code Cutoff}),
 *       so nothing is interrupted. Only a pipeline's first stage has this state.
 *   <li><b>Failing:</b> a failure has lowered it to its own index, and waits for its turn.
 *   <li><b>Ended:</b> it is -1, and everything has been told to stop.
 *   <li><b>Closed:</b> {@code ActiveTasks} is empty, and the run's threads have ended.
 * </ol>
 *
 * <h2>Rules</h2>
 *
 * <p>Features work together because all follow these rules. A new one must not bring its own.
 *
 * <ol>
 *   <li><b>Whenever a slot is free, the oldest ready job starts</b> ({@code Scheduler}). A retry, a
 *       hedge's copy and a batch that is due are jobs like any other. A job whose result a journal
 *       has kept passes through the scheduler too, and takes nothing. The tests state this rule a
 *       second time, in {@code dev.inturn.model}, and compare the two step by step.
 *   <li><b>A job takes all its permits or none</b>, and no job starves ({@code PermitRequest}).
 *   <li><b>Every wait that inturn causes is declared</b> ({@code BlockedScope}). That decides what
 *       the waiting job and the jobs around it lend, and whether their time stops.
 *   <li><b>Attempts finish in one order</b> ({@code Finisher}): judge the outcome, release the
 *       permits, run the hooks, store the result, and pass the keys on.
 *   <li><b>Hooks hold nothing</b> ({@code Hooks}). They run in the carried context, under no lock,
 *       and with the permits released or ready to be lent. What they throw ends the run.
 *   <li><b>One test tells whether a thread is inside a run</b> ({@code Nesting}). It decides which
 *       waits could never end, and who may exceed a full window.
 *   <li><b>The timer only hands over what is due</b> ({@code SharedThreads}). An interrupt can
 *       block, because it closes the channel that its target reads. That delays no other.
 *   <li><b>A pipeline has one record of failures and one end</b> ({@code FailureRecord}). The
 *       exception is chosen, and the source is closed, after the jobs of all stages have ended.
 *   <li><b>Ending a run needs no memory</b> ({@code RunState}) until the caller is woken. That is
 *       why the engine waits with monitors and {@code LockSupport}, and lists with {@code Chain}.
 * </ol>
 *
 * <h2>Invariants</h2>
 *
 * <ul>
 *   <li>At most W jobs have started and are not delivered. More inputs are added only as work that
 *       a run gives itself, from a list, or in a last batch, and the window holds back the last
 *       two.
 *   <li>The slots in use, less those that are lent, are at most N. Only an earlier job can borrow a
 *       slot, and a borrower that blocks lends it again, so no wait for a slot is circular.
 *   <li>A permit is set aside for a run only while a worker is on its way to take it.
 *   <li>A job that is interrupted takes back what it has lent without waiting. It may exceed a
 *       limit until it ends, but cancelling never depends on another job.
 *   <li>An interrupt of ours reaches only the job that it is meant for ({@code InterruptGate}).
 *   <li>Whatever calls the user's code for a run is a member of its {@code ActiveTasks}. The
 *       exception is a source's reader, which may have to be abandoned.
 *   <li>Every result is delivered or discarded, once.
 * </ul>
 *
 * <h2>Waking</h2>
 *
 * <p>A thread that wants to sleep says so with a volatile write, and then checks its condition
 * again. A thread that changes the condition makes a fence, and then looks for a sleeper. So one of
 * the two sees the other. This is done in {@code TurnSignal} for the consumer, {@code Slots} for
 * workers, {@code RoomSignal} for the reader and {@code WaitSet} for the rest.
 *
 * <h2>Lock order</h2>
 *
 * <p>A thread that holds a lock takes only those that are further down:
 *
 * <ol>
 *   <li>The locks that are held around the user's code: those of a stream's reader, of the discard
 *       hook, and of an output group. A long wait for one is declared.
 *   <li>{@code Scheduler}, {@code AttemptScope} and {@code Race}.
 *   <li>{@code Batching}, {@code Permits}, {@code Stopping} and {@code AttemptTimer}. No thread
 *       holds two {@code Permits}.
 *   <li>{@code Entrance}, {@code Errands}, {@code Barriers} and {@code PausedWriters}.
 *   <li>{@code Cutoff}, and those of a journal's file.
 *   <li>All others, under which nothing is taken.
 * </ol>
 *
 * <p>All but the first are monitors. No thread parks under one, so none pins a virtual thread for
 * longer than a journal's write. The only user code under one is a key's {@code hashCode} and
 * {@code equals}, an exception's {@code getCause}, and the closing of a channel by an interrupt.
 *
 * <h2>Small runs</h2>
 *
 * <p>A run of plain jobs makes nothing that only entries or waiting jobs need. In a new JVM each
 * class costs it 0.4 ms and each lambda up to three times that, so its way has few of either. That
 * is why some classes are made by a method {@code of}: the verifier would load a class whose
 * constructor is named. {@code FirstRunTest} guards this. A part that is made late has no class
 * initializer that allocates, since one that meets a full heap fails for good.
 *
 * <h2>What was rejected</h2>
 *
 * <ul>
 *   <li><b>A thread and a future per job</b> cost several times as much as a small job.
 *   <li><b>Handing several jobs to a worker at once</b> leaves ready jobs behind a slow one.
 *   <li><b>A ring of W cells</b> makes memory follow the limit rather than the use.
 *   <li><b>Reading a blocking source on the caller's thread</b> holds results back while it is
 *       silent.
 *   <li><b>Lending a slot to fresh inputs</b> would fill the window with blocked threads, and
 *       lending it during a job's own nested run would let more than N jobs work.
 *   <li><b>Spinning or yielding</b> in a reader or a consumer made empty jobs slower. Only a worker
 *       spins briefly, for a list's consumer, and only a run with a worker per core yields.
 *   <li><b>Starting all workers of a small run at once</b> saved 8% where jobs sleep, and more than
 *       doubled the time where they are empty.
 *   <li><b>One lock around all limiters</b> would be simpler, but would couple unrelated runs.
 *   <li><b>Resting a slot for no longer than its job's back-off, always.</b> Against a service with
 *       room for 12 of 16 calls, that drew four times the refusals and took twice as long.
 * </ul>
 */
@org.jspecify.annotations.NullMarked
package dev.inturn.engine;
