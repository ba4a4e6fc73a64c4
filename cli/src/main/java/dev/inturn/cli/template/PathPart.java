package dev.inturn.cli.template;

/** The part of a path that a placeholder asks for. */
enum PathPart {
  // Longer suffixes come first: the first that fits is meant.
  NAME_WITHOUT_THREE("/...", true),
  THREE_EXTENSIONS("+...", true),
  NAME_WITHOUT_TWO("/..", true),
  TWO_EXTENSIONS("+..", true),
  WITHOUT_THREE("...", true),
  WITHOUT_TWO("..", true),
  EXTENSION("+.", true),
  BEFORE_NAME("+/", true),
  STEM("/.", false),
  DIRECTORY("//", false),
  NAME("/", false),
  WITHOUT_EXTENSION(".", false),
  WHOLE("", false);

  final String suffix;

  /** Whether it needs {@code --plus}. */
  final boolean plus;

  PathPart(String suffix, boolean plus) {
    this.suffix = suffix;
    this.plus = plus;
  }

  String of(String path) {
    int slash = path.lastIndexOf('/');
    return switch (this) {
      case WHOLE -> path;
      case WITHOUT_EXTENSION -> path.substring(0, extensions(path, 1));
      case WITHOUT_TWO -> path.substring(0, extensions(path, 2));
      case WITHOUT_THREE -> path.substring(0, extensions(path, 3));
      case NAME -> path.substring(slash + 1);
      case STEM -> path.substring(slash + 1, extensions(path, 1));
      case NAME_WITHOUT_TWO -> path.substring(slash + 1, extensions(path, 2));
      case NAME_WITHOUT_THREE -> path.substring(slash + 1, extensions(path, 3));
      case DIRECTORY -> directory(path);
      case BEFORE_NAME -> path.substring(0, Math.max(0, slash));
      case EXTENSION -> path.contains(".") ? path.substring(path.lastIndexOf('.') + 1) : "";
      case TWO_EXTENSIONS -> path.substring(Math.min(path.length(), extensions(path, 2) + 1));
      case THREE_EXTENSIONS -> path.substring(Math.min(path.length(), extensions(path, 3) + 1));
    };
  }

  /** Returns where the name's last extensions start, or the end if it has fewer. */
  private static int extensions(String path, int count) {
    int dot = path.length();
    for (int i = 0; i < count; i++) {
      dot = path.lastIndexOf('.', dot - 1);
    }
    return dot > path.lastIndexOf('/') ? dot : path.length();
  }

  /** Does what dirname(1) does. */
  private static String directory(String path) {
    int slash = path.lastIndexOf('/', beforeSlashes(path, path.length()) - 1);
    int end = beforeSlashes(path, slash + 1);
    return end > 0 ? path.substring(0, end) : path.startsWith("/") ? "/" : ".";
  }

  private static int beforeSlashes(String path, int from) {
    int end = from;
    while (end > 0 && path.charAt(end - 1) == '/') {
      end--;
    }
    return end;
  }
}
