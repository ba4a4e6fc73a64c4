/** The life cycle of a run: what is still wanted, what has failed and what is still active. */
@org.jspecify.annotations.NullMarked
package dev.inturn.engine.state;
