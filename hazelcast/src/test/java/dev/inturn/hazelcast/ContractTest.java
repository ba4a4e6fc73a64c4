package dev.inturn.hazelcast;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofNanos;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import com.hazelcast.client.HazelcastClient;
import com.hazelcast.config.Config;
import com.hazelcast.config.JavaSerializationFilterConfig;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastException;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.nio.serialization.HazelcastSerializationException;
import com.hazelcast.spi.exception.TargetDisconnectedException;
import dev.inturn.DeadlineExceededException;
import dev.inturn.FailureTrace;
import dev.inturn.JobTimeoutException;
import dev.inturn.Jobs;
import dev.inturn.Retry;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InvalidClassException;
import java.io.ObjectInputStream;
import java.io.Serializable;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;

/** What holds for a caller that is a member, and for one that is a client. */
final class ContractTest {
  private static final Jobs JOBS = Jobs.atMost(64);
  private static final int ROOM = 2 + 5;
  private static final List<HazelcastInstance> members = new ArrayList<>();
  private static HazelcastInstance client;

  @BeforeAll
  static void start() {
    String name = UUID.randomUUID().toString();
    for (int room : List.of(2, 5)) {
      Config config = Loopback.config(name, members.stream().map(Loopback::address).toList());
      config.getExecutorConfig("inturn").setPoolSize(room);
      config.getExecutorConfig("narrow").setPoolSize(1).setQueueCapacity(1);
      JavaSerializationFilterConfig filter = new JavaSerializationFilterConfig();
      filter.setDefaultsDisabled(true).getBlacklist().addClasses(Banned.class.getName());
      config.getSerializationConfig().setJavaSerializationFilterConfig(filter);
      members.add(Hazelcast.newHazelcastInstance(config));
    }
    client =
        HazelcastClient.newHazelcastClient(
            Clients.config(name, List.of(Loopback.address(members.get(0)))));
  }

  @AfterAll
  static void stop() {
    client.shutdown();
    Loopback.stop(members);
  }

  private static List<Integer> range(int count) {
    return IntStream.range(0, count).boxed().toList();
  }

  private static int callsPresent() {
    return members.stream().mapToInt(member -> Call.present(member).size()).sum();
  }

  record Banned() implements Serializable {}

  record Point(int x, int y) {}

  record Link(Object next) implements Serializable {}

  static final class Laden extends IOException {
    private static final long serialVersionUID = 1;

    @SuppressWarnings({"serial", "unused"})
    private final Object load = new Object();

    Laden() {
      super("the disk is full");
    }
  }

  /** Fails to be read as it would if its class were missing, or of another version. */
  static final class Foreign extends IOException {
    private static final long serialVersionUID = 1;

    Foreign(String flaw) {
      super(flaw);
    }

    private void readObject(ObjectInputStream in) throws IOException, ClassNotFoundException {
      in.defaultReadObject();
      if (getMessage().equals("missing")) {
        throw new ClassNotFoundException("com.example.Foreign");
      }
      throw new InvalidClassException("com.example.Foreign", "another version");
    }
  }

  abstract static class Caller {
    Cluster cluster;
    Stage stage;

    abstract HazelcastInstance caller();

    @BeforeEach
    void open() {
      stage = new Stage();
      Stage.now = stage;
      cluster = Cluster.of(caller());
    }

    @AfterEach
    void nothingIsLeftOnTheMembers() {
      stage.gate.countDown();
      cluster.close();
      assertThat(callsPresent()).isZero();
    }

    @Test
    void batchesTakeWhateverSingleJobsDoAndFollowAnEarlierStage() throws Exception {
      var points = JOBS.map(range(25), (Integer i) -> new Point(i, -i));
      RemoteJob<List<Point>, List<Point>, RuntimeException> mirror =
          batch -> batch.stream().map(p -> p.x() == 7 ? null : new Point(p.y(), p.x())).toList();
      var mirrored = cluster.mapBatches(JOBS, points, 10, ofMillis(50), mirror);
      assertThat(cluster.map(JOBS, mirrored, p -> p == null ? 7 : p.y()).toList())
          .isEqualTo(range(25));
    }

    @Test
    void aRemoteBatchOfTheWrongLengthFails() {
      assertThatThrownBy(
              () ->
                  cluster.mapBatches(JOBS, range(3), 3, ofMillis(50), batch -> List.of()).toList())
          .hasMessageContainingAll("0 results", "3 inputs");
    }

    @Test
    void resultsComeInInputOrderThoughTheFirstEndsLast() throws Exception {
      RemoteJob<Integer, String, RuntimeException> job =
          i -> {
            if (i == 0) {
              Stage.now.started.acquire(99);
            }
            Stage.now.started.release();
            return i == 7 ? null : "r" + i;
          };
      assertThat(cluster.map(JOBS, range(100), job).toList())
          .isEqualTo(range(100).stream().map(i -> i == 7 ? null : "r" + i).toList());
    }

    @Test
    void anEndlessSourceStaysWithinTheWindow() throws Exception {
      AtomicInteger read = new AtomicInteger();
      assertThat(
              cluster
                  .map(JOBS.window(10), Stream.generate(read::getAndIncrement), i -> i * 2)
                  .first(result -> result >= 400))
          .contains(400);
      assertThat(read.get()).isBetween(201, 211);
    }

    @Test
    void runsChainThroughAPublisher() throws Exception {
      var numbers = cluster.map(JOBS, List.of(8, 90), i -> BigInteger.valueOf(i)).publisher();
      assertThat(cluster.map(JOBS, numbers, BigInteger::nextProbablePrime).toList())
          .map(BigInteger::intValue)
          .containsExactly(11, 97);
    }

    @Test
    void hazelcastsSerializersCarryInputsAndResults() throws Exception {
      List<Point> points = range(20).stream().map(i -> new Point(i, 0)).toList();
      assertThat(cluster.map(JOBS, points, p -> new Point(p.y(), p.x())).toList())
          .isEqualTo(range(20).stream().map(i -> new Point(0, i)).toList());
    }

    @Test
    void theJobsOwnExceptionFollowsTheEarlierResults() throws Exception {
      List<Integer> seen = new ArrayList<>();
      IOException thrown = null;
      try {
        cluster
            .map(
                JOBS,
                range(50),
                i -> {
                  if (i == 20) {
                    throw new FileNotFoundException("no " + i);
                  }
                  return i;
                })
            .forEach(seen::add);
      } catch (FileNotFoundException e) {
        thrown = e;
      }
      assertThat(seen).isEqualTo(range(20));
      assertThat(thrown).hasMessage("no 20").hasNoCause();
      assertThat(thrown.getSuppressed())
          .singleElement()
          .matches(trace -> ((FailureTrace) trace).index() == 20);
    }

    @Test
    void anExceptionOfHazelcastsFromTheJobIsNoReasonToSendItAgain() {
      RemoteJob<Integer, Integer, TargetDisconnectedException> job =
          i -> {
            Stage.now.count.incrementAndGet();
            throw new TargetDisconnectedException("of another cluster");
          };
      assertThatThrownBy(() -> cluster.map(JOBS, range(1), job).toList())
          .isInstanceOf(TargetDisconnectedException.class);
      assertThat(stage.count).hasValue(1);
    }

    @Test
    void anExceptionThatIsReturnedIsAResult() throws Exception {
      assertThat(cluster.map(JOBS, range(9), i -> new IOException("e" + i)).toList())
          .map(Throwable::getMessage)
          .isEqualTo(range(9).stream().map(i -> "e" + i).toList());
    }

    @Test
    void retriesAreTheCallers() throws Exception {
      RemoteJob<Integer, Integer, IOException> flaky =
          i -> {
            if (Stage.now.count.incrementAndGet() < 3) {
              throw new IOException("not yet");
            }
            return i;
          };
      assertThat(cluster.map(JOBS.retry(Retry.attempts(3)), range(1), flaky).outcomes().toList())
          .singleElement()
          .matches(outcome -> outcome.attempts() == 3);
    }

    @Test
    void eachMemberGetsWhatItHasRoomForAndNoMore() throws Exception {
      Future<List<Integer>> run =
          Stage.inBackground(() -> cluster.map(JOBS, range(40), Stage::hold).toList());
      stage.started.acquire(ROOM);
      assertThat(members).map(member -> Call.present(member).size()).containsExactly(2, 5);
      stage.gate.countDown();
      assertThat(run.get()).isEqualTo(range(40));
    }

    @Test
    void waitingForRoomDoesNotCountAgainstATimeout() throws Exception {
      Future<List<Integer>> filling =
          Stage.inBackground(() -> cluster.map(JOBS, range(ROOM), Stage::hold).toList());
      stage.started.acquire(ROOM);
      Jobs hasty = JOBS.timeout(ofNanos(1)).deadline(ofMillis(300));
      assertThatThrownBy(() -> cluster.map(hasty, range(1), Stage::hold).toList())
          .isInstanceOf(DeadlineExceededException.class);
      stage.gate.countDown();
      assertThat(filling.get()).isEqualTo(range(ROOM));
    }

    @Test
    void aTimeoutInterruptsTheRemoteJobAndShowsWhereItWas() {
      Retry untilStarted =
          Retry.attempts(Integer.MAX_VALUE).when(e -> stage.started.availablePermits() == 0);
      Jobs hasty = JOBS.timeout(ofMillis(200)).retry(untilStarted);
      assertThatThrownBy(() -> cluster.map(hasty, range(1), Stage::hold).toList())
          .isInstanceOf(JobTimeoutException.class)
          .cause()
          .isInstanceOf(InterruptedException.class)
          .hasStackTraceContaining("Stage.hold");
      assertThat(stage.interrupted.availablePermits()).isOne();
    }

    @Test
    void cancelledJobsAreInterruptedAndWaitedForAndTheirResultsDiscarded() throws Exception {
      RemoteJob<Integer, Integer, RuntimeException> job =
          i -> {
            if (i == 0) {
              Stage.now.started.acquire(ROOM - 1);
              throw new IllegalStateException("stop");
            }
            try {
              return Stage.hold(i);
            } catch (InterruptedException e) {
              Stage.now.gate.await();
              return -i;
            }
          };
      List<Integer> discarded = new CopyOnWriteArrayList<>();
      Future<?> run =
          Stage.inBackground(
              () -> cluster.map(JOBS, range(ROOM), job).onDiscard(discarded::add).toList());
      stage.interrupted.acquire(ROOM - 1);
      assertThat(run).isNotDone();
      stage.gate.countDown();
      assertThat(Stage.failureOf(run)).hasMessage("stop");
      assertThat(discarded).containsExactlyInAnyOrder(-1, -2, -3, -4, -5, -6);
    }

    @Test
    void aStopThatRacesItsJobLeavesNothingRunning() {
      RemoteJob<Integer, Integer, RuntimeException> job =
          i -> {
            if (i == 0) {
              throw new IllegalStateException("stop");
            }
            Stage.now.count.incrementAndGet();
            try {
              return Stage.hold(i);
            } finally {
              Stage.now.count.decrementAndGet();
            }
          };
      for (int round = 0; round < 50; round++) {
        assertThatThrownBy(() -> cluster.map(JOBS, range(20), job).toList()).hasMessage("stop");
        assertThat(stage.count).hasValue(0);
      }
    }

    @Test
    void aJobQueuedBehindAnotherCallersIsWithdrawnAndAFullQueueIsReported() throws Exception {
      try (Cluster first = Cluster.of(caller(), "narrow");
          Cluster second = Cluster.of(caller(), "narrow")) {
        Future<List<Integer>> filling =
            Stage.inBackground(() -> first.map(JOBS, range(2), Stage::hold).toList());
        stage.started.acquire(2);
        RemoteJob<Integer, Integer, RuntimeException> job = i -> Stage.now.count.incrementAndGet();
        assertThatThrownBy(() -> second.map(JOBS.timeout(ofMillis(300)), range(1), job).toList())
            .isInstanceOf(JobTimeoutException.class);
        assertThatThrownBy(() -> second.map(JOBS, range(1), job).toList())
            .isInstanceOf(HazelcastException.class)
            .hasMessageContainingAll("did not run the job", "overloaded");
        stage.gate.countDown();
        filling.get();
        // Each queue is served in order, so the withdrawn job has had its turn after these.
        first.map(JOBS.retry(Retry.attempts(Integer.MAX_VALUE)), range(2), i -> i).toList();
        assertThat(stage.count).hasValue(0);
        while (callsPresent() > 0) { // The refused call is removed without being waited for.
          Thread.onSpinWait();
        }
      }
    }

    @Test
    void aJobThatCannotBeSerializedFailsWhereItIsWritten() {
      CountDownLatch captured = new CountDownLatch(1);
      assertThatThrownBy(() -> cluster.map(JOBS, range(1), i -> captured.getCount()))
          .isInstanceOf(IllegalArgumentException.class)
          .hasMessageContainingAll("cannot be serialized", CountDownLatch.class.getName());
    }

    @Test
    void anInputThatCannotBeSerializedFailsInItsTurn() {
      List<Object> seen = new ArrayList<>();
      List<Object> inputs = List.of("fine", new Link(new Object()));
      assertThatThrownBy(() -> cluster.map(JOBS, inputs, input -> input).forEach(seen::add))
          .isInstanceOf(HazelcastSerializationException.class)
          .hasMessage(
              "cannot serialize the job's input, a %s: %s",
              Link.class.getName(), "java.io.NotSerializableException: java.lang.Object");
      assertThat(seen).containsExactly("fine");
    }

    @Test
    void anExceptionThatCannotBeSerializedArrivesAsText() {
      RemoteJob<Integer, Integer, IOException> job =
          i -> {
            throw new Laden();
          };
      assertThatThrownBy(() -> cluster.map(JOBS, range(1), job).toList())
          .isInstanceOf(HazelcastSerializationException.class)
          .hasMessageContainingAll("cannot be serialized", "Laden: the disk is full", "\tat ");
    }

    @Test
    void theMembersDeserializationFilterApplies() {
      assertThatThrownBy(() -> cluster.map(JOBS, List.of(new Banned()), input -> 1).toList())
          .isInstanceOf(HazelcastSerializationException.class)
          .hasMessageContainingAll("cannot deserialize the job's input", "Banned");
      Banned captured = new Banned();
      assertThatThrownBy(() -> cluster.map(JOBS, range(1), i -> captured.toString()).toList())
          .isInstanceOf(LinkageError.class)
          .hasMessageContainingAll("cannot deserialize the job", "Banned");
    }

    @Test
    void aClassOfAnotherVersionIsNamed() {
      assertThatThrownBy(() -> cluster.map(JOBS, List.of(new Foreign("old")), input -> 1).toList())
          .isInstanceOf(IncompatibleClassChangeError.class)
          .hasMessageContainingAll("member 127.0.0.1:", "com.example.Foreign; another version");
    }

    /** The second job goes to the second member, from which a reply is always serialized. */
    private Throwable failureOnSecondMember(RemoteJob<Integer, Object, IOException> job)
        throws Exception {
      Future<?> holding =
          Stage.inBackground(() -> cluster.map(JOBS, range(1), Stage::hold).toList());
      stage.started.acquire();
      Throwable thrown = catchThrowable(() -> cluster.map(JOBS, range(1), job).toList());
      stage.gate.countDown();
      holding.get();
      return thrown;
    }

    @Test
    void aResultThatCannotBeSerializedFailsItsJob() throws Exception {
      assertThat(failureOnSecondMember(i -> new Link(new Object())))
          .isInstanceOf(HazelcastSerializationException.class)
          .hasMessageContainingAll("cannot serialize the job's result", "java.lang.Object");
    }

    @Test
    void aResultTooDeepToSerializeFailsItsJob() throws Exception {
      assertThat(
              failureOnSecondMember(
                  i -> Stream.iterate(new Link(null), Link::new).skip(100_000).findFirst().get()))
          .isInstanceOf(HazelcastSerializationException.class)
          .hasMessageContainingAll("cannot serialize the job's result", "StackOverflowError");
    }

    @Test
    void anExceptionWhoseClassTheCallerLacksKeepsItsText() throws Exception {
      assertThat(
              failureOnSecondMember(
                  i -> {
                    throw new Foreign("missing");
                  }))
          .isInstanceOf(NoClassDefFoundError.class)
          .hasMessage(
              "the caller lacks a class that the job's exception needs: com.example.Foreign")
          .hasStackTraceContaining("the job threw " + Foreign.class.getName() + ": missing");
    }

    @Test
    void closingFailsWhatIsNotSentAndLeavesTheInstanceRunning() throws Exception {
      List<Integer> seen = new ArrayList<>();
      Future<?> run =
          Stage.inBackground(
              () -> {
                cluster.map(JOBS, range(20), Stage::hold).forEach(seen::add);
                return null;
              });
      stage.started.acquire(ROOM);
      cluster.close();
      stage.gate.countDown();
      assertThat(Stage.failureOf(run)).hasMessage("the cluster is closed");
      assertThat(seen).isEqualTo(range(ROOM));
      assertThatThrownBy(() -> cluster.map(JOBS, range(1), i -> i))
          .isInstanceOf(IllegalStateException.class);
      assertThat(caller().getLifecycleService().isRunning()).isTrue();
    }
  }

  @Nested
  final class FromAMember extends Caller {
    @Override
    HazelcastInstance caller() {
      return members.get(0);
    }
  }

  @Nested
  final class FromAClient extends Caller {
    @Override
    HazelcastInstance caller() {
      return client;
    }
  }
}
