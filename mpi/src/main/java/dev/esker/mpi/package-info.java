/**
 * Vectors and matrices that are split by rows over MPI ranks. The solvers take them as they take
 * local ones.
 */
@NullMarked
package dev.esker.mpi;

import org.jspecify.annotations.NullMarked;
