package dev.inturn.cli.template;

import dev.inturn.cli.process.Environment;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.Quoting;
import java.util.List;

/**
 * The value of {@code --workdir}. Only the template can name the home directory, never an input. A
 * job gets there through a small script, whose argument is the path, so that it works alike here,
 * under Slurm and on other hosts.
 */
public record WorkingDirectory(TextTemplate template) {
  private static final String HOME = "~/";
  private static final String IN_NEW_DIRECTORY =
      "command mkdir -p ~/.parallel/tmp && _inturn=$(command mktemp -d ~/.parallel/tmp/XXXXXXXX) || exit 255;"
          + " trap 'command rm -rf \"$_inturn\"' EXIT; (builtin cd \"$_inturn\" && exec -- \"$@\")";

  /** A path that cd takes literally: it is not looked for in CDPATH, and a dash is no option. */
  private record Place(boolean atHome, String path) {
    /** Returns the word that names the place, given a word for the path. */
    String word(String forPath) {
      return (atHome ? HOME : "") + forPath;
    }
  }

  /** Tells whether it is the same for every job. */
  public boolean isFixed() {
    return template.isFixed();
  }

  /** Tells whether each job gets a new directory, which is removed afterwards. */
  public boolean isTemporary() {
    return isFixed() && template.prefix().equals("...");
  }

  private Place place(PlaceholderValues job) {
    String path = template.text(job);
    return template.prefix().startsWith(HOME)
        ? new Place(true, path.substring(HOME.length()))
        : new Place(false, path.startsWith("/") ? path : "./" + path);
  }

  /** On another host, a dot is the same place under the home directory as inturn's is here. */
  private static Place sameAsHere(Environment environment) {
    String home = environment.get("HOME", "") + "/";
    String here = environment.get("PWD", Bytes.encode(System.getProperty("user.dir"))) + "/";
    boolean atHome = home.length() > 1 && here.startsWith(home);
    return new Place(atHome, atHome ? here.substring(home.length()) : here);
  }

  /** Returns the words of a program that runs the words after them in the job's directory. */
  public List<String> enter(PlaceholderValues job, boolean remote, Environment environment) {
    if (isTemporary()) {
      return List.of("bash", "-c", IN_NEW_DIRECTORY, "inturn");
    }
    Place place =
        remote && isFixed() && template.prefix().equals(".") ? sameAsHere(environment) : place(job);
    String word = place.word("\"$1\"");
    String script =
        "{ [ -d "
            + word
            + " ] || command mkdir -p "
            + word
            + "; } && builtin cd "
            + word
            + " || exit 255; shift; exec -- \"$@\"";
    return List.of("bash", "-c", script, "inturn", place.path());
  }

  /** Returns the same step as a person would write it. Job logs are matched by this text. */
  String text(PlaceholderValues job) {
    Place place = place(job);
    String word = place.word(Quoting.value(place.path()));
    return "mkdir -p " + word + " && cd " + word + " || exit 255; ";
  }
}
