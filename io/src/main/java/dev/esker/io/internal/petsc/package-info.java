/** PETSc's binary format. */
@NullMarked
package dev.esker.io.internal.petsc;

import org.jspecify.annotations.NullMarked;
