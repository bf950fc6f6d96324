package dev.esker.cli.compatibility;

import static java.util.stream.Collectors.joining;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.model.AccessModifier;
import japicmp.model.JApiBehavior;
import japicmp.model.JApiChangeStatus;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiCompatibilityChangeType;
import japicmp.model.JApiMethod;
import japicmp.model.JApiParameter;
import java.io.IOException;
import java.lang.classfile.Attributes;
import java.lang.classfile.ClassModel;
import java.lang.classfile.constantpool.ClassEntry;
import java.lang.reflect.AccessFlag;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Finds the changes after which a program written for a release would not compile or link. */
final class ApiBreaks {
  private final List<String> found = new ArrayList<>();

  private ApiBreaks() {}

  /** Returns a line for each break. It writes two jars in the scratch folder. */
  static List<String> between(Library released, Library current, Path scratch) throws IOException {
    var breaks = new ApiBreaks();
    compare(
            new ApiStubs(released).writeJar(scratch.resolve("released.jar")),
            new ApiStubs(current).writeJar(scratch.resolve("current.jar")))
        .stream()
        .filter(type -> type.getChangeStatus() != JApiChangeStatus.NEW)
        .forEach(breaks::addReported);
    for (ClassModel before : released.apiTypes()) {
      current
          .find(Library.name(before))
          .ifPresent(
              after -> {
                breaks.addUnreported(before, after);
                breaks.requireSame(
                    before, "MODULE", released.module(before), current.module(after));
              });
    }
    return breaks.found;
  }

  private static List<JApiClass> compare(Path released, Path current) {
    var options = new JarArchiveComparatorOptions();
    options.setAccessModifier(AccessModifier.PROTECTED);
    options.setClassPathMode(JarArchiveComparatorOptions.ClassPathMode.TWO_SEPARATE_CLASSPATHS);
    options.setOldClassPath(List.of(released.toString()));
    options.setNewClassPath(List.of(current.toString()));
    return new JarArchiveComparator(options)
        .compare(
            new JApiCmpArchive(released.toFile(), "released"),
            new JApiCmpArchive(current.toFile(), "current"));
  }

  /** Adds the binary and source breaks that japicmp reports. */
  private void addReported(JApiClass type) {
    String name = type.getFullyQualifiedName();
    add(name, type);
    add(name, type.getSuperclass());
    type.getInterfaces().forEach(each -> add(name + " as " + each.getFullyQualifiedName(), each));
    type.getFields().forEach(field -> add(name + "." + field.getName(), field));
    type.getGenericTemplates().forEach(variable -> add(name, variable));
    type.getConstructors().forEach(each -> addCall("new " + name + parameters(each), each));
    for (JApiMethod method : type.getMethods()) {
      String place = name + "." + method.getName() + parameters(method);
      addCall(place, method);
      add(place, method.getReturnType());
    }
  }

  private void addCall(String place, JApiBehavior call) {
    add(place, call);
    call.getParameters().forEach(parameter -> add(place, parameter));
    call.getGenericTemplates().forEach(variable -> add(place, variable));
  }

  private void add(String place, JApiCompatibility element) {
    element.getCompatibilityChanges().stream()
        .filter(change -> !change.isBinaryCompatible() || !change.isSourceCompatible())
        // Giving an interface's method a body breaks no caller and no implementation.
        .filter(
            change -> change.getType() != JApiCompatibilityChangeType.METHOD_ABSTRACT_NOW_DEFAULT)
        .forEach(change -> found.add(place + ": " + change.getType()));
  }

  private static String parameters(JApiBehavior method) {
    return method.getParameters().stream()
        .map(JApiParameter::getType)
        .collect(joining(", ", "(", ")"));
  }

  /**
   * Adds what japicmp passes over, but breaks record patterns, exhaustive switches or subclasses.
   */
  private void addUnreported(ClassModel before, ClassModel after) {
    requireSame(before, after, "RECORD_COMPONENTS", ApiBreaks::recordComponents);
    requireSame(before, after, "ENUM_CONSTANTS", ApiBreaks::enumConstants);
    requireSame(before, after, "PERMITTED_SUBCLASSES", ApiBreaks::permittedSubclasses);
    if (permittedSubclasses(before).findAny().isEmpty()
        && !needsInternalType(before)
        && needsInternalType(after)) {
      found.add(javaName(before) + ": ABSTRACT_METHOD_WITH_INTERNAL_TYPE_ADDED");
    }
  }

  private void requireSame(
      ClassModel before, ClassModel after, String what, Function<ClassModel, Stream<String>> list) {
    requireSame(before, what, list.apply(before).toList(), list.apply(after).toList());
  }

  private void requireSame(ClassModel type, String what, Object before, Object after) {
    if (!before.equals(after)) {
      found.add(javaName(type) + ": " + what + "_CHANGED from " + before + " to " + after);
    }
  }

  private static String javaName(ClassModel type) {
    return Library.name(type).replace('/', '.');
  }

  private static Stream<String> recordComponents(ClassModel type) {
    return type.findAttribute(Attributes.record()).stream()
        .flatMap(attribute -> attribute.components().stream())
        .map(component -> component.name().stringValue());
  }

  private static Stream<String> enumConstants(ClassModel type) {
    return type.fields().stream()
        .filter(field -> field.flags().has(AccessFlag.ENUM))
        .map(field -> field.fieldName().stringValue())
        .sorted();
  }

  /** An enum is sealed if a constant has a body, which no program can tell. */
  private static Stream<String> permittedSubclasses(ClassModel type) {
    return type.findAttribute(Attributes.permittedSubclasses()).stream()
        .filter(_ -> !type.flags().has(AccessFlag.ENUM))
        .flatMap(attribute -> attribute.permittedSubclasses().stream())
        .map(ClassEntry::asInternalName)
        .sorted();
  }

  /** Tells whether an implementation of the type must name an internal one. */
  private static boolean needsInternalType(ClassModel type) {
    return type.methods().stream()
        .filter(method -> method.flags().has(AccessFlag.ABSTRACT))
        .anyMatch(method -> ApiStubs.mentionsInternalType(method, method.methodType()));
  }
}
