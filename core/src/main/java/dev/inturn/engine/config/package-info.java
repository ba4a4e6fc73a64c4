/** What a run is opened with: its settings and its carried context. */
@org.jspecify.annotations.NullMarked
package dev.inturn.engine.config;
