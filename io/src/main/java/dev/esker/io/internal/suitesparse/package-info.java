/** The tar archives of the SuiteSparse Matrix Collection. */
@NullMarked
package dev.esker.io.internal.suitesparse;

import org.jspecify.annotations.NullMarked;
