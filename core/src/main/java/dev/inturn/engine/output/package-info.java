/**
 * Output groups: sequencers whose jobs print.
 *
 * <p>The handler of a finished job writes the rest of its output, and passes the {@code WriteTurn}
 * on. Each job has a {@code JobOutput} with a lock of its own, so jobs that are held do not
 * contend. Under that lock, a write takes the first way that is open:
 *
 * <ol>
 *   <li><b>Dropped:</b> the job is cancelled.
 *   <li><b>Live:</b> the job has the turn, and what it held has been written.
 *   <li><b>Held</b> in its spool: in memory within the budgets, or else in the spill file.
 *   <li><b>Forced:</b> there is no room, but the job has the turn or can take it. It goes live, or
 *       overdraws the budget where the options forbid that. So one job can always proceed.
 *   <li><b>Paused</b>, without the lock, until there is room or the turn comes.
 * </ol>
 *
 * <p>Held output is written under the same lock, by the handler or by the job itself, whichever
 * comes first. So the switch to live loses no race, and a head cannot outrun a slow destination.
 *
 * <p>The lock of a {@code JobOutput} comes before that of {@code Destinations}, and both come
 * before every other lock of the engine. A nested group's two come before those of the group around
 * it.
 */
@org.jspecify.annotations.NullMarked
package dev.inturn.engine.output;
