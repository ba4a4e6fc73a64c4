package dev.inturn.hazelcast;

import com.hazelcast.cluster.Member;
import com.hazelcast.core.HazelcastException;
import com.hazelcast.nio.ObjectDataInput;
import com.hazelcast.nio.ObjectDataOutput;
import com.hazelcast.nio.serialization.DataSerializable;
import com.hazelcast.nio.serialization.HazelcastSerializationException;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import org.jspecify.annotations.Nullable;

/** What a job returned or threw, on its way back to the caller. */
final class Reply implements DataSerializable {
  /** The exception as printed, in case it cannot be read itself. Null if the job returned. */
  private @Nullable String trace;

  private @Nullable Object content;
  private @Nullable Throwable unreadable;

  private boolean leaving;

  /** For Hazelcast. */
  Reply() {}

  static Reply returned(@Nullable Object result) {
    Reply reply = new Reply();
    reply.content = result;
    return reply;
  }

  /** The job failed while its member was shutting down, which says nothing about the job. */
  static Reply leaving() {
    Reply reply = new Reply();
    reply.leaving = true;
    return reply;
  }

  boolean isLeaving() {
    return leaving;
  }

  static Reply threw(Throwable thrown) {
    StringWriter printed = new StringWriter();
    thrown.printStackTrace(new PrintWriter(printed));
    Reply reply = new Reply();
    reply.trace = printed.toString().stripTrailing();
    Throwable obstacle = Payload.obstacleTo(thrown);
    reply.content =
        obstacle == null
            ? thrown
            : new HazelcastSerializationException(
                "the job's exception cannot be serialized ("
                    + obstacle
                    + "); it was "
                    + reply.trace);
    return reply;
  }

  /** Returns what the caller is to throw, or null if there is a result. */
  @Nullable Throwable thrown(Member sender) {
    if (unreadable != null) {
      String what = trace == null ? "the job's result" : "the job's exception";
      Throwable fault = Faults.ofReading("the caller", what, unreadable);
      if (trace != null) {
        fault.addSuppressed(new HazelcastException("the job threw " + trace));
      }
      return fault;
    }
    if (trace != null && content instanceof Throwable thrown) {
      if (thrown instanceof LinkageError) {
        thrown.addSuppressed(new HazelcastException("thrown on " + Faults.name(sender)));
      }
      return thrown;
    }
    return null;
  }

  @Nullable Object result() {
    return content;
  }

  @Override
  public void writeData(ObjectDataOutput out) throws IOException {
    out.writeBoolean(leaving);
    out.writeString(trace);
    Payload.write(out, trace == null ? "the job's result" : "the job's exception", content);
  }

  @Override
  public void readData(ObjectDataInput in) throws IOException {
    leaving = in.readBoolean();
    trace = in.readString();
    try {
      content = Payload.read(in);
    } catch (Throwable t) {
      unreadable = t;
    }
  }
}
