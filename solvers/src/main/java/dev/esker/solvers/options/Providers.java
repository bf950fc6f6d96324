package dev.esker.solvers.options;

import static java.util.Objects.requireNonNull;

import dev.esker.error.InvalidInputException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The users' additions to the values of one option.
 *
 * @param names the built-in values, and then the added ones
 * @param byName the service behind each added value
 */
record Providers<P>(List<String> names, Map<String, P> byName) {

  /** Finds the services on the class path; {@code what} is the noun for error messages. */
  static <P> Providers<P> load(
      Class<P> service, Function<P, String> nameOf, List<String> builtIn, String what) {
    Map<String, P> found = new TreeMap<>();
    try {
      for (P provider : ServiceLoader.load(service)) {
        String name = nameOf.apply(provider).toLowerCase(Locale.ROOT);
        if (builtIn.contains(name) || found.put(name, provider) != null) {
          throw new InvalidInputException(
              provider.getClass().getName()
                  + " names its "
                  + what
                  + " "
                  + name
                  + ", which is taken");
        }
      }
    } catch (ServiceConfigurationError e) {
      throw new InvalidInputException("cannot load a " + what + ": " + e.getMessage(), e);
    }
    return new Providers<>(
        Stream.concat(builtIn.stream(), found.keySet().stream()).toList(), found);
  }

  /** Returns the service for a value that is not built in, or refuses the value. */
  P named(Scope scope, Option option, String value) {
    return requireNonNull(byName.get(scope.oneOf(option.key(), value, names)));
  }
}
