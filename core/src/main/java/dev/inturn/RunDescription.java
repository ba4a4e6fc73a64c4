package dev.inturn;

import java.util.List;

/** What a listener is told about a run. */
record RunDescription(long id, String name, List<Limiter> limiters) implements RunInfo {}
