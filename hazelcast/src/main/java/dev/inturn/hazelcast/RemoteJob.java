package dev.inturn.hazelcast;

import dev.inturn.Job;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * A job that can be sent to a member. Each input gets a copy of it, with all that it captures.
 *
 * <p>Its class must be on the members; for a lambda or method reference, that is the class in which
 * it is written. A job that implements {@link com.hazelcast.core.HazelcastInstanceAware} is given
 * the member that runs it.
 *
 * @param <T> the input
 * @param <R> the result, which may be null
 * @param <X> the checked exception it throws, or {@code RuntimeException} for none
 */
@FunctionalInterface
public interface RemoteJob<
        T extends @Nullable Object, R extends @Nullable Object, X extends Exception>
    extends Job<T, R, X>, Serializable {}
