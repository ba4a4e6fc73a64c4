package dev.inturn.hazelcast;

import com.hazelcast.nio.ObjectDataInput;
import com.hazelcast.nio.ObjectDataOutput;
import com.hazelcast.nio.serialization.HazelcastSerializationException;
import com.hazelcast.nio.serialization.genericrecord.GenericRecord;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The user's objects inside a message. Hazelcast serializes them, so that its serializers, class
 * loaders and deserialization filter apply.
 */
final class Payload {
  /**
   * Starts the message of a failure to write, by which {@link Faults} finds it among its wrappers.
   */
  static final String UNWRITABLE = "cannot serialize ";

  /** Stands where the name of a class would. */
  private static final String ITEMS = "[]";

  private Payload() {}

  static void write(ObjectDataOutput out, String what, @Nullable Object value) throws IOException {
    if (value instanceof Items items) {
      out.writeString(ITEMS);
      out.writeInt(items.list().size());
      for (Object item : items.list()) {
        write(out, what, item);
      }
      return;
    }
    String type =
        value == null || value instanceof GenericRecord ? null : value.getClass().getName();
    out.writeString(type);
    try {
      out.writeObject(value);
    } catch (RuntimeException | Error e) {
      // On any other exception, a stack overflow for one, a member would never reply.
      throw new HazelcastSerializationException(
          UNWRITABLE + what + ", a " + type + ": " + Faults.root(e));
    }
  }

  static @Nullable Object read(ObjectDataInput in) throws IOException, ClassNotFoundException {
    String type = in.readString();
    if (ITEMS.equals(type)) {
      List<@Nullable Object> items = new ArrayList<>();
      for (int left = in.readInt(); left > 0; left--) {
        items.add(read(in));
      }
      return new Items(Collections.unmodifiableList(items));
    }
    Object value = in.readObject();
    // This is what Compact serialization makes of an object whose class is missing.
    if (type != null && value instanceof GenericRecord) {
      throw new ClassNotFoundException(type);
    }
    return value;
  }

  /** Returns what keeps Java from serializing an object, or null. */
  static @Nullable Throwable obstacleTo(Object value) {
    try (ObjectOutputStream out = new ObjectOutputStream(OutputStream.nullOutputStream())) {
      out.writeObject(value);
      return null;
    } catch (IOException | RuntimeException | StackOverflowError e) {
      return e;
    }
  }
}
