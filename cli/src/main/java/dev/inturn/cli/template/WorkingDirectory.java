package dev.inturn.cli.template;

import dev.inturn.cli.process.Environment;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.Quoting;

/**
 * The value of {@code --workdir}. Only the template can name the home directory, never an input.
 */
public record WorkingDirectory(TextTemplate template) {
  private static final String HOME = "~/";

  /** Tells whether it is the same for every job. */
  public boolean isFixed() {
    return template.isFixed();
  }

  /** Tells whether each job gets a new directory, which is removed afterwards. */
  public boolean isTemporary() {
    return isFixed() && template.prefix().equals("...");
  }

  /** Returns a path that cd takes literally. A job on another host starts in its home directory. */
  public String path(PlaceholderValues job, boolean remote, Environment environment) {
    String path = template.text(job);
    String home = environment.get("HOME", "") + "/";
    if (startsAtHome()) {
      path = (remote ? "" : home) + path.substring(HOME.length());
    } else if (remote && isFixed() && path.equals(".")) {
      String here = environment.get("PWD", Bytes.encode(System.getProperty("user.dir"))) + "/";
      path = home.length() > 1 && here.startsWith(home) ? here.substring(home.length()) : here;
    }
    return literal(path);
  }

  /** Returns the path as a word of a script. */
  String shellWord(PlaceholderValues job) {
    String path = template.text(job);
    return startsAtHome()
        ? HOME + Quoting.value(path.substring(HOME.length()))
        : Quoting.value(literal(path));
  }

  private boolean startsAtHome() {
    return template.prefix().startsWith(HOME);
  }

  /** Keeps cd from looking in CDPATH, and from taking a dash for an option. */
  private static String literal(String path) {
    return path.startsWith("/") ? path : "./" + path;
  }
}
