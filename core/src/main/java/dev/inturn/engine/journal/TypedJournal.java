package dev.inturn.engine.journal;

import dev.inturn.Job;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** A journal's file, and the way from a result to its bytes and back. Neither gets a null. */
public record TypedJournal<R extends @Nullable Object>(
    JournalFile file, Job<R, byte[], IOException> encode, Job<byte[], R, IOException> decode) {}
