package dev.esker.cli.compatibility;

import java.io.IOException;
import java.lang.classfile.AttributedElement;
import java.lang.classfile.Attributes;
import java.lang.classfile.ClassBuilder;
import java.lang.classfile.ClassFile;
import java.lang.classfile.ClassModel;
import java.lang.classfile.FieldModel;
import java.lang.classfile.MethodModel;
import java.lang.classfile.constantpool.ClassEntry;
import java.lang.classfile.constantpool.Utf8Entry;
import java.lang.reflect.AccessFlag;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.stream.Stream;

/**
 * Writes a library's API alone, as classes with no code. A member that mentions an internal type is
 * left out. So is an internal supertype, and what a class inherits from one becomes its own: the
 * supertype may then be renamed or removed, but its public methods may not.
 */
record ApiStubs(Library library) {
  Path writeJar(Path file) throws IOException {
    try (var jar = new JarOutputStream(Files.newOutputStream(file))) {
      for (ClassModel type : library.apiTypes()) {
        jar.putNextEntry(new JarEntry(Library.name(type) + ".class"));
        jar.write(ClassFile.of().build(type.thisClass().asSymbol(), stub -> fill(stub, type)));
      }
    }
    return file;
  }

  static boolean mentionsInternalType(AttributedElement member, Utf8Entry descriptor) {
    return Stream.concat(
            Stream.of(descriptor),
            member.findAttribute(Attributes.signature()).stream().map(each -> each.signature()))
        .anyMatch(types -> types.stringValue().contains("/internal/"));
  }

  private void fill(ClassBuilder stub, ClassModel type) {
    stub.withFlags(type.flags().flagsMask());
    stub.withSuperclass(superclass(type));
    stub.withInterfaces(interfaces(type).distinct().toList());
    type.findAttribute(Attributes.signature()).ifPresent(stub::with);
    type.findAttribute(Attributes.innerClasses()).ifPresent(stub::with);

    // The nearest declaration overrides the others. An API supertype's own stub holds its members.
    Set<String> declared = new HashSet<>();
    for (ClassModel owner : withSupertypes(type)) {
      boolean inherited = !owner.equals(type);
      boolean copied = !inherited || !library.isApi(owner);
      for (FieldModel field : owner.fields()) {
        if (declared.add(field.fieldName().stringValue())
            && copied
            && isVisible(field.flags().flags(), type)
            && !mentionsInternalType(field, field.fieldType())) {
          stub.with(field);
        }
      }
      for (MethodModel method : owner.methods()) {
        if (isVisible(method.flags().flags(), type)
            && (!inherited || isInheritable(method, owner))
            && declared.add(method.methodName() + "" + method.methodTypeSymbol().parameterList())
            && copied
            && !mentionsInternalType(method, method.methodType())) {
          addWithoutCode(stub, method);
        }
      }
    }
  }

  private static void addWithoutCode(ClassBuilder stub, MethodModel method) {
    stub.withMethod(
        method.methodName(),
        method.methodType(),
        method.flags().flagsMask(),
        copy -> {
          method.findAttribute(Attributes.signature()).ifPresent(copy::with);
          method.findAttribute(Attributes.exceptions()).ifPresent(copy::with);
        });
  }

  private static boolean isVisible(Set<AccessFlag> member, ClassModel type) {
    return !member.contains(AccessFlag.SYNTHETIC)
        && (member.contains(AccessFlag.PUBLIC)
            || (member.contains(AccessFlag.PROTECTED) && !type.flags().has(AccessFlag.FINAL)));
  }

  private static boolean isInheritable(MethodModel method, ClassModel owner) {
    return !method.methodName().equalsString("<init>")
        && !(owner.flags().has(AccessFlag.INTERFACE) && method.flags().has(AccessFlag.STATIC));
  }

  /** Lists a class, its superclasses in the library, and then their interfaces, nearest first. */
  private List<ClassModel> withSupertypes(ClassModel type) {
    List<ClassModel> found = new ArrayList<>(List.of(type));
    for (int i = 0; i < found.size(); i++) {
      found.get(i).superclass().flatMap(this::find).ifPresent(found::add);
    }
    for (int i = 0; i < found.size(); i++) {
      found.get(i).interfaces().forEach(each -> find(each).ifPresent(found::add));
    }
    return found;
  }

  private ClassEntry superclass(ClassModel type) {
    ClassEntry parent = type.superclass().orElseThrow();
    return findHidden(parent).map(this::superclass).orElse(parent);
  }

  private Stream<ClassEntry> interfaces(ClassModel type) {
    return Stream.concat(
        type.interfaces().stream()
            .flatMap(each -> findHidden(each).map(this::interfaces).orElse(Stream.of(each))),
        type.superclass().flatMap(this::findHidden).stream().flatMap(this::interfaces));
  }

  private Optional<ClassModel> find(ClassEntry entry) {
    return library.find(entry.asInternalName());
  }

  private Optional<ClassModel> findHidden(ClassEntry entry) {
    return find(entry).filter(type -> !library.isApi(type));
  }
}
