package dev.esker.bench.internal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeUnit;
import java.util.function.ToDoubleFunction;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What one run in a process of its own reported. The seconds are infinite if it failed or took too
 * long.
 */
record Timing(
    int iterations, double seconds, double repeatedSeconds, double wallSeconds, double megabytes) {
  /** Put before a command, this has GNU time report its peak resident memory. */
  static final List<String> WITH_MEMORY = List.of("/usr/bin/time", "-f", "\"peakKilobytes\":%M");

  private static final Timing FAILED =
      new Timing(
          0,
          Double.POSITIVE_INFINITY,
          Double.POSITIVE_INFINITY,
          Double.POSITIVE_INFINITY,
          Double.NaN);

  /**
   * Runs a command that prints a solve's JSON. A run counts only if its true residual meets the
   * tolerance.
   */
  static Timing of(List<String> command, double tolerance, int limitSeconds)
      throws IOException, InterruptedException {
    Path log = Files.createTempFile("peer", ".log");
    long start = System.nanoTime();
    Process process =
        new ProcessBuilder(command).redirectErrorStream(true).redirectOutput(log.toFile()).start();
    try {
      process.getOutputStream().close();
      String output =
          process.waitFor(limitSeconds, TimeUnit.SECONDS)
              ? Files.readString(log)
              : "over " + limitSeconds + " s";
      double wallSeconds = (System.nanoTime() - start) * 1e-9;
      System.err.printf(
          Locale.ROOT, "%.2f s%n", field(output, "setupSeconds") + field(output, "solveSeconds"));
      if (!(field(output, "residual") <= tolerance)) {
        System.err.println(command.getLast() + " failed: " + output.strip());
        return FAILED;
      }
      return new Timing(
          (int) field(output, "iterations"),
          field(output, "setupSeconds") + field(output, "solveSeconds"),
          field(output, "repeatedSeconds"),
          wallSeconds,
          field(output, "peakKilobytes") / 1024);
    } finally {
      process.descendants().forEach(ProcessHandle::destroyForcibly);
      process.destroyForcibly().waitFor();
      Files.delete(log);
    }
  }

  private static double field(String json, String name) {
    Matcher found = Pattern.compile("\"" + name + "\":([-+.0-9eE]+)").matcher(json);
    return found.find() ? Double.parseDouble(found.group(1)) : Double.NaN;
  }

  static Timing median(List<Timing> runs) {
    return new Timing(
        runs.getFirst().iterations,
        median(runs, Timing::seconds),
        median(runs, Timing::repeatedSeconds),
        median(runs, Timing::wallSeconds),
        median(runs, Timing::megabytes));
  }

  private static double median(List<Timing> runs, ToDoubleFunction<Timing> measure) {
    return runs.stream().mapToDouble(measure).sorted().toArray()[runs.size() / 2];
  }
}
