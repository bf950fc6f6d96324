package dev.esker.cli.compatibility;

import java.io.IOException;
import java.lang.classfile.Attributes;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.classfile.attribute.InnerClassInfo;
import java.lang.reflect.AccessFlag;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/**
 * The compiled classes of one build's library modules, by names such as {@code a/b/Outer$Inner}.
 */
final class Library {
  private static final Set<String> NOT_LIBRARIES = Set.of("bench", "cli");

  private final Map<String, ClassModel> types = new TreeMap<>();
  private final Map<String, String> moduleOf = new HashMap<>();

  /** Reads MODULE/target/classes for each module under a project's root. */
  Library(Path root) throws IOException {
    try (Stream<Path> folders = Files.list(root)) {
      for (Path folder : folders.toList()) {
        String module = folder.getFileName().toString();
        Path classes = folder.resolve("target/classes");
        if (Files.isDirectory(classes) && !NOT_LIBRARIES.contains(module)) {
          read(module, classes);
        }
      }
    }
  }

  private void read(String module, Path classes) throws IOException {
    try (Stream<Path> files = Files.walk(classes)) {
      for (Path file : files.filter(each -> each.toString().endsWith(".class")).toList()) {
        ClassModel type = ClassFile.of().parse(file);
        types.put(name(type), type);
        moduleOf.put(name(type), module);
      }
    }
  }

  static String name(ClassModel type) {
    return type.thisClass().asInternalName();
  }

  Set<String> modules() {
    return Set.copyOf(moduleOf.values());
  }

  String module(ClassModel type) {
    return moduleOf.get(name(type));
  }

  /** Finds a class of the library, and none of the JDK or of a dependency. */
  Optional<ClassModel> find(String name) {
    return Optional.ofNullable(types.get(name));
  }

  List<ClassModel> apiTypes() {
    return types.values().stream().filter(this::isApi).toList();
  }

  /** Tells whether a program may name the class. */
  boolean isApi(ClassModel type) {
    if (name(type).contains("/internal/") || !type.flags().has(AccessFlag.PUBLIC)) {
      return false;
    }
    return type.findAttribute(Attributes.innerClasses()).stream()
        .flatMap(attribute -> attribute.classes().stream())
        .filter(nested -> nested.innerClass().equals(type.thisClass()))
        .map(InnerClassInfo::outerClass)
        .allMatch(
            outer ->
                outer.flatMap(each -> find(each.asInternalName())).filter(this::isApi).isPresent());
  }
}
