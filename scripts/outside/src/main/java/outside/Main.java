package outside;

import dev.inturn.Jobs;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CountDownLatch;

/** Prints what a user gets from the installed jar, for scripts/check-install to compare. */
public final class Main {
  private Main() {}

  public static void main(String[] args) throws InterruptedException {
    System.out.println("module: " + Jobs.class.getModule().getName());
    CountDownLatch secondHasRun = new CountDownLatch(1);
    try {
      Jobs.atMost(2)
          .map(
              List.of("first", "second", "third"),
              name -> {
                switch (name) {
                  case "first" -> secondHasRun.await();
                  case "second" -> secondHasRun.countDown();
                  default -> throw new IOException(name);
                }
                return name + " on a " + Thread.currentThread().getClass().getSimpleName();
              })
          .forEach(System.out::println);
    } catch (IOException e) {
      System.out.println(e.getMessage() + " " + e.getSuppressed()[0].getMessage());
    }
  }
}
