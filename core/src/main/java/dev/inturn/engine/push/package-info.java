/** Runs that are handed their work: sequencers and task groups. */
@org.jspecify.annotations.NullMarked
package dev.inturn.engine.push;
