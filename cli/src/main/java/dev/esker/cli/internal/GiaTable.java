package dev.esker.cli.internal;

import dev.esker.bench.internal.GiaStudy;
import dev.esker.bench.internal.Table;
import dev.esker.solvers.options.Options;
import java.util.List;
import java.util.stream.IntStream;

/** Runs {@code gia --table}, which times the presets at the command's level and the two below. */
final class GiaTable {
  private GiaTable() {}

  /** Returns the exit status. */
  static int run(GiaCommand command) {
    Options given = command.prepare();
    List<String> presets = command.model().presets();
    int finest = command.level();
    var report = new TableReport(command.terminal, command.json, command.plot);
    Table times =
        GiaStudy.run(
            IntStream.rangeClosed(Math.max(finest - 2, 0), finest).boxed().toList(),
            command::modelAt,
            command.matrixType(given),
            command.solver == null ? presets : List.of(command.solver),
            command.backends(given),
            given,
            report.lines());
    report.finish("Glacial isostatic adjustment", times);
    return times.rows().stream().allMatch(row -> row.containsKey("seconds"))
        ? Main.CONVERGED
        : Main.NOT_CONVERGED;
  }
}
