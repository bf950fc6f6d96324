/**
 * Matrices whose rows are distributed over processes, for solvers that run the same way on one or
 * on many.
 */
@NullMarked
package dev.esker.solvers.distributed.internal;

import org.jspecify.annotations.NullMarked;
