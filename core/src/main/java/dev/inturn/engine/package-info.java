/**
 * The engine behind every entry point. It is not exported and not API; {@link
 * dev.inturn.engine.Run} explains how it works.
 */
@org.jspecify.annotations.NullMarked
package dev.inturn.engine;
