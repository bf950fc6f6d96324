/** A modular program, which scripts/test-modules compiles and runs. */
module example {
  // One automatic module gives access to all the others.
  requires esker.solvers;
  requires static org.jspecify;
}
