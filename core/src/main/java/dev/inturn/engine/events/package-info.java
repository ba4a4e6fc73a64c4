/** Calls of the user's hooks and listeners, and the flight recorder's events. */
@org.jspecify.annotations.NullMarked
package dev.inturn.engine.events;
