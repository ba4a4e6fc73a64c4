/**
 * The schedule, written a second time, and a harness that holds the engine to it.
 *
 * <p>A {@code Scenario} describes some pipelines and the limiters that they share. The {@code Rig}
 * runs it on the real engine, with a clock that stands still and jobs that wait for orders. The
 * {@code Model} is the same scenario as plain data on one thread, and uses no class of the engine.
 *
 * <p>The {@code Stepper} gives both the same step, waits until the engine is at rest, and takes an
 * {@code Observation}. After a step the model has <em>moves</em>: a job may start, a result may be
 * delivered. Threads make such moves in any order, so the model tries every order. The engine is
 * right if one of them ends, with no move left, in what was observed.
 */
package dev.inturn.model;
