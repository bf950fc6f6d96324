package dev.esker.solvers.factor;

import dev.esker.backend.Panels.Task;
import dev.esker.solvers.graph.internal.EliminationTree;
import dev.esker.sparse.internal.Parallel;
import dev.esker.sparse.internal.ScratchPool;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Supplier;

/**
 * Ranges of panels that threads can factorise at once, because they lie in separate subtrees. The
 * ranges depend on the tree alone, so the factor does not depend on the number of threads.
 */
final class Schedule {
  private static final int SUBTREES = 32;
  private static final int DEEPEST = 12;

  private final List<List<Task>> waves = new ArrayList<>();
  private final int[] size;
  private final int heavy;

  /** Takes a forest in postorder. */
  Schedule(int[] parent) {
    size = EliminationTree.subtreeSizes(parent);
    heavy = Math.max(parent.length / SUBTREES, 64);
    splitForest(0, parent.length, 0);
  }

  /** Returns the tasks, those at the leaves first. */
  List<List<Task>> waves() {
    return List.copyOf(waves.reversed());
  }

  /** Runs every task, each after those below it. */
  <S> void run(Supplier<S> newScratch, BiConsumer<S, Task> action) {
    var pool = new ScratchPool<>(newScratch);
    for (List<Task> wave : waves()) {
      Parallel.run(wave.size(), i -> pool.use(scratch -> action.accept(scratch, wave.get(i))));
    }
  }

  /**
   * Splits the trees that fill {@code [from, to)}: large ones further, and small ones into runs.
   */
  private void splitForest(int from, int to, int depth) {
    int runEnd = to;
    for (int root = to - 1; root >= from; root -= size[root]) {
      int first = root + 1 - size[root];
      if (size[root] > heavy && depth < DEEPEST) {
        add(new Task(root + 1, root + 1, runEnd), depth);
        splitTree(first, root, depth);
        runEnd = first;
      } else if (runEnd - first > heavy || first == from) {
        add(new Task(first, first, runEnd), depth);
        runEnd = first;
      }
    }
  }

  /** The top of a tree, down to where it forks into large subtrees, is one task. */
  private void splitTree(int first, int root, int depth) {
    int fork = root;
    while (size[fork] > 1 && size[fork - 1] > heavy && size[fork] - size[fork - 1] <= heavy) {
      fork--;
    }
    add(new Task(first, fork, root + 1), depth);
    splitForest(first, fork, depth + 1);
  }

  private void add(Task task, int depth) {
    while (waves.size() <= depth) {
      waves.add(new ArrayList<>());
    }
    if (task.to() > task.from()) {
      waves.get(depth).add(task);
    }
  }
}
