/** Auxiliary-space preconditioners, which bring edge elements to multigrid on the vertices. */
@NullMarked
package dev.esker.solvers.auxiliary;

import org.jspecify.annotations.NullMarked;
