package dev.esker.cli.internal;

import dev.esker.backend.Backend;
import dev.esker.bench.internal.Trial;
import dev.esker.models.internal.problems.NonlinearProblem;
import dev.esker.models.internal.problems.Problem;
import dev.esker.solvers.MatrixType;
import dev.esker.solvers.newton.Newton;
import dev.esker.solvers.options.Options;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** A model problem that Newton's method solves. Its exported system is that of the first step. */
abstract class NonlinearCommand extends ModelCommand {
  private @Nullable NonlinearProblem equations;

  NonlinearCommand(Terminal terminal, Options options) {
    super(terminal, options);
  }

  abstract NonlinearProblem equations(MatrixType type);

  @Override
  Problem assemble(MatrixType type) {
    equations = equations(type);
    return equations.firstStep();
  }

  @Override
  Trial run(Problem problem, Options given, Backend backend) {
    if (equations == null) {
      return super.run(problem, given, backend);
    }
    Newton method =
        given
            .withDefaults(defaults(problem, given))
            .toNewton(problem.structure(), this::print)
            .monitor(
                (step, residual) ->
                    terminal.status(
                        String.format(
                            Locale.ROOT,
                            "Solving: Newton step %d, residual %.1e",
                            step + 1,
                            residual)));
    return new Trial(equations, method, backend);
  }
}
