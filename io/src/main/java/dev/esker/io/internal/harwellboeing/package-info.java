/** The Harwell-Boeing and Rutherford-Boeing formats, and their Fortran fields. */
@NullMarked
package dev.esker.io.internal.harwellboeing;

import org.jspecify.annotations.NullMarked;
